import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Gapura } from "./gapura.ts";

export const PROJECT = fileURLToPath(new URL("../..", import.meta.url));
const FENCED = /^( *)```(\w*)\n([\s\S]*?)^ *```$/gm;

/** A Markdown file, by its path in the project. */
export class Page {
  private readonly text: string;
  private readonly prose: string;

  constructor(readonly path: string) {
    this.text = readFileSync(join(PROJECT, path), "utf8");
    this.prose = this.text.replace(FENCED, "");
  }

  /** The README, the docs in the order that it links to them, then the examples and clients. */
  static all(): Page[] {
    const inside = (folder: string) =>
      readdirSync(join(PROJECT, folder)).map((name) => join(folder, name));
    const readmes = ["examples", "clients"].flatMap(inside).map((it) => join(it, "README.md"));
    const linked = new Page("README.md").links.map(({ path }) => path);
    const docs = inside("docs").sort((a, b) => linked.indexOf(a) - linked.indexOf(b));
    return ["README.md", ...docs, ...readmes]
      .filter((path) => path.endsWith(".md") && existsSync(join(PROJECT, path)))
      .map((path) => new Page(path));
  }

  /** Its relative links and images. */
  get links(): { path: string; anchor?: string }[] {
    return [...this.prose.matchAll(/\]\((?![a-z]+:)([^)#]*)(?:#([^)]*))?\)/g)].map(
      ([, file, anchor]) => ({ path: file ? join(dirname(this.path), file) : this.path, anchor }),
    );
  }

  /** The ids that GitHub gives its headings. */
  get anchors(): string[] {
    const ids = [...this.prose.matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/\]\(.*?\)|[^\p{L}\d _-]/gu, "")
        .replaceAll(" ", "-"),
    );
    return ids.map((id, index) => {
      const earlier = ids.slice(0, index).filter((it) => it === id).length;
      return earlier ? `${id}-${earlier}` : id;
    });
  }

  get shellBlocks(): string[] {
    return [...this.text.matchAll(FENCED)]
      .filter(([, , language]) => language === "sh")
      .map(([, indent, , code]) => code.replace(new RegExp(`^${indent}`, "gm"), ""));
  }

  /** The words after each call of `program`, in shell blocks and in inline code. */
  callsOf(program: string): string[][] {
    const inline = [...this.prose.matchAll(/`([^`]+)`/g)].map(([, code]) => code);
    const start = String.raw`(?:^|[|;&({] *|sudo (?:-u \w+ )?|exec \w+ |(?:[A-Z_]+=\S+ )+)`;
    const call = new RegExp(String.raw`${start}(?:[\w./-]*/)?${program} +([^|;&)>#\n]*)`, "gm");
    return [...this.shellBlocks, ...inline]
      .map((code) => code.replaceAll("\\\n", " ").replace(/'[^']*'/g, "VALUE"))
      .flatMap((code) => [...code.matchAll(call)].map(([, words]) => words.trim().split(/ +/)));
  }
}

/** A block of commands, and what its reader types at their prompts. */
export type Paste = { block: string; typed?: string };

/**
 * Pastes blocks into one shell in the server's directory, and returns what each printed. Throws at
 * the first command that fails, or that gets an HTTP error.
 */
export function paste(gapura: Gapura, pastes: Paste[]): string[] {
  const programs = gapura.path("bin");
  if (!existsSync(programs)) {
    mkdirSync(programs);
    symlinkSync(gapura.binary, join(programs, "gapura"));
  }
  const script = [
    "set -eo pipefail",
    // Whatever its URL says, curl connects to this server, and no third program can be found.
    'real_curl=$(command -v curl); PATH="$PWD/bin"',
    `curl() { "$real_curl" -q -sS --fail-with-body --connect-to ::127.0.0.1:${gapura.port} "$@"; }`,
    ...pastes.map(({ block, typed = "" }) => `{\n${block}} <<<'${typed}'\nprintf '\\0'`),
  ];
  const { status, stdout, stderr } = spawnSync("bash", ["--norc", "-c", script.join("\n")], {
    cwd: gapura.directory,
    env: { PATH: process.env.PATH, GAPURA_ADDR: `127.0.0.1:${gapura.port}` },
    encoding: "utf8",
    timeout: 30_000,
  });
  const printed = stdout.split("\0");
  const rest = printed.pop();
  if (status !== 0) {
    throw new Error(
      `Exit status ${status} from:\n${pastes[printed.length]?.block}${rest}${stderr}`,
    );
  }
  return printed;
}

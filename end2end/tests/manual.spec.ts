import { copyFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "../support/fixtures.ts";
import { Page, PROJECT, paste } from "../support/manual.ts";
import { fixture, HASH_FLAGS, output } from "../support/operator.ts";

const PAGES = Page.all();

/** A block that calls `gapura` or `curl` is run, unless one of these is true of it. */
const LEFT_OUT = {
  "it installs, or manages the system":
    /(^|[|&;] *)(apt|apt-get|docker|dpkg|install|make|npm|pip|pipx|sudo|systemctl|tar|uvx) /m,
  "it starts a server": /gapura( serve| --addr| *#| *$)/m,
  "it asks another server": /curl[^#]*?https?:\/\/(?!localhost:3000)/,
  "it has a placeholder in capitals": /…|(?<![\w$])[A-Z]{3,}(_[A-Z]+)*(?![\w=])(?<!GAPURA_\w+)/,
};

const SIGNER_KEY = HASH_FLAGS[0].replace("--hash-key=", "");

/** What a block has to print, by a piece of it. The block may ask for `typed`. */
const ANSWERS: { of: string; typed?: string; prints: RegExp }[] = [
  { of: 'clients create "Toko Sari"', prints: /issuer.*localhost.*client.id.*secret/is },
  { of: "$api/register", prints: /"Token valid".*"sari@example\.com"/ },
  { of: "operators add", typed: "teh manis sore", prints: /you@example\.com.*data\/backup\.db/s },
  { of: 'clients create "Example app"', prints: /issuer.*client.id.*secret/is },
  { of: 'clients create "The site"', prints: /secret.*staff/is },
  { of: "clients create Grafana", prints: /issuer.*client.id.*secret/is },
  { of: "$api/logout", prints: /"Token valid".*"Logout berhasil"/ },
  { of: "users set-claims", prints: /sari@example\.com/ },
  { of: "users invite", prints: /budi@example\.com/ },
  { of: '"code": "492039"', prints: /"Login berhasil"/ },
  { of: "--try-password", typed: `${SIGNER_KEY}\nuser1password`, prints: /matches/ },
  { of: "import_users --dry-run", prints: /5 imported, .*0 rejected/ },
  { of: "import_users --update", prints: /5 unchanged/ },
  { of: "accounts:lookup", prints: /"users":\[\{.*"sari@example\.com"/ },
];

const answerTo = (block: string) => ANSWERS.find(({ of }) => block.includes(of));

function isRun(block: string): boolean {
  const calls = /(^|[({|;] *)(gapura|curl|import_users)\b/m.test(block);
  return calls && !Object.values(LEFT_OUT).some((rule) => rule.test(block));
}

test("each relative link and anchor leads somewhere", () => {
  const links = PAGES.flatMap((page) => page.links.map((link) => ({ on: page.path, ...link })));
  const broken = links.filter(
    ({ path, anchor }) =>
      !existsSync(join(PROJECT, path)) || (anchor && !new Page(path).anchors.includes(anchor)),
  );
  expect(links.length).toBeGreaterThan(PAGES.length);
  expect(broken).toEqual([]);
});

test("the README lists every page of the docs", () => {
  const linked = new Page("README.md").links.map(({ path }) => path);
  const docs = PAGES.map(({ path }) => path).filter((path) => path.startsWith("docs/"));
  expect(docs.filter((path) => !linked.includes(path))).toEqual([]);
});

test("each make target exists", () => {
  const makefile = readFileSync(join(PROJECT, "Makefile"), "utf8");
  const targets = [...makefile.matchAll(/^([a-z0-9 -]+):/gm)].flatMap(([, it]) => it.split(" "));
  const named = PAGES.flatMap((page) => page.callsOf("make")).map(([target]) => target);
  expect(named).toContain("test");
  expect(named.filter((target) => !targets.includes(target))).toEqual([]);
});

test("each command and flag is in the help", async ({ createGapura }) => {
  const gapura = await createGapura();
  const helps = new Map<string, string>();
  const helpOf = async (command: string[]) => {
    const help = helps.get(`${command}`) ?? (await output(gapura, [...command, "--help"]));
    helps.set(`${command}`, help);
    return help;
  };
  const unknown: string[] = [];
  for (const page of PAGES) {
    for (const words of page.callsOf("gapura")) {
      const command: string[] = [];
      let help = await helpOf(command);
      for (const word of words) {
        if (!help.includes("\nCommands:") || !/^[a-z][a-z-]*$/.test(word)) break;
        command.push(word);
        help = await helpOf(command);
      }
      const flags = words.flatMap((word) => word.match(/^--[a-z-]+/) ?? []);
      const missing = flags.filter((flag) => !new RegExp(`^ +(-\\w, )?${flag}\\s`, "m").test(help));
      unknown.push(...missing.map((flag) => `${page.path}: gapura ${command.join(" ")} ${flag}`));
    }
  }
  expect([...helps.keys()]).toEqual(expect.arrayContaining(["import", "clients,create"]));
  expect(unknown).toEqual([]);
});

test("the commands work when pasted in order, beside one new server", async ({ startGapura }) => {
  const gapura = await startGapura();
  copyFileSync(fixture("firebase.json"), gapura.path("users.json"));
  const pasted: string[] = [];
  for (const page of PAGES) {
    const blocks = page.shellBlocks.filter(isRun);
    if (blocks.length === 0) continue;
    const pastes = blocks.map((block) => ({ block, typed: answerTo(block)?.typed }));
    for (const [index, printed] of paste(gapura, pastes).entries()) {
      const answer = answerTo(blocks[index]);
      if (answer) expect.soft(printed, `${page.path}:\n${blocks[index]}`).toMatch(answer.prints);
    }
    pasted.push(...blocks);
  }
  const neverRun = ANSWERS.filter(({ of }) => !pasted.some((block) => block.includes(of)));
  expect(neverRun).toEqual([]);
  const exported = JSON.parse(readFileSync(gapura.path("users.json"), "utf8"));
  expect(exported.gapuraExport).toBe(2);
  expect(exported.users).toContainEqual(expect.objectContaining({ email: "user1@example.com" }));
});

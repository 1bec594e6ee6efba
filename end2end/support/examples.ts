import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { readdir, readFile } from "node:fs/promises";
import { createServer, type IncomingMessage, request, type ServerResponse } from "node:http";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { type BuildOptions, build } from "esbuild";

const PROJECT = fileURLToPath(new URL("../..", import.meta.url));
const TYPES: Record<string, string> = {
  ".css": "text/css",
  ".html": "text/html",
  ".js": "text/javascript",
};

export type Example = { url: string; stop: () => Promise<void> };

type Options = {
  gapuraUrl: string;
  port: number;
  /** The package that stands for `firebase`. */
  sdk?: string;
  /** Sent with each file of the frontend. */
  headers?: Record<string, string>;
};

/** On another site than Gapura, which is at localhost. */
export function exampleUrl(port: number): string {
  return `http://127.0.0.1:${port}`;
}

/** What Gapura needs for a frontend at `port`, without the `GAPURA_` prefix. */
export function frontendSettings(port: number): Record<string, string> {
  return { ALLOWED_ORIGINS: exampleUrl(port), TRUSTED_PROXIES: "127.0.0.1/32" };
}

export async function bundle(
  entry: string,
  { gapuraUrl, sdk = "firebase" }: Pick<Options, "gapuraUrl" | "sdk">,
  overrides: Pick<BuildOptions, "conditions" | "format"> = {},
): Promise<string> {
  const { outputFiles } = await build({
    absWorkingDir: PROJECT,
    entryPoints: [entry],
    bundle: true,
    format: "esm",
    write: false,
    alias: { firebase: sdk },
    define: { "process.env.GAPURA_URL": JSON.stringify(gapuraUrl) },
    ...overrides,
  });
  return outputFiles[0].text;
}

async function readSite(directory: string, options: Options): Promise<Map<string, string>> {
  const files = new Map<string, string>();
  for (const name of await readdir(directory)) {
    if (extname(name) in TYPES)
      files.set(`/${name}`, await readFile(join(directory, name), "utf8"));
  }
  files.set("/style.css", await readFile(join(PROJECT, "examples/style.css"), "utf8"));
  files.set("/config.js", `export const GAPURA_URL = ${JSON.stringify(options.gapuraUrl)};`);
  const entry = join(directory, "main.ts");
  if (existsSync(entry)) files.set("/main.js", await bundle(entry, options));
  return files;
}

function passOn(incoming: IncomingMessage, response: ServerResponse, gapuraUrl: string): void {
  const { method, url: path, socket } = incoming;
  const headers = { ...incoming.headers, "x-forwarded-for": socket.remoteAddress };
  const outgoing = request(gapuraUrl, { method, path, headers, agent: false }, (answer) => {
    answer.pipe(response.writeHead(answer.statusCode ?? 502, answer.headers));
  });
  outgoing.on("error", () =>
    response.headersSent ? response.destroy() : response.writeHead(502).end(),
  );
  incoming.pipe(outgoing);
}

/** Serves a directory of the project, and passes `/api/auth` on as a frontend's own server does. */
export async function startFrontend(directory: string, options: Options): Promise<Example> {
  const files = await readSite(join(PROJECT, directory), options);
  const server = createServer((incoming, response) => {
    const [path] = (incoming.url ?? "/").split("?");
    if (path.startsWith("/api/auth/")) return passOn(incoming, response, options.gapuraUrl);
    const name = path === "/" ? "/index.html" : path;
    if (!files.has(name)) return response.writeHead(404).end();
    const headers = { "content-type": TYPES[extname(name)], ...options.headers };
    response.writeHead(200, headers).end(files.get(name));
  });
  await once(server.listen(options.port, "127.0.0.1"), "listening");
  return {
    url: exampleUrl(options.port),
    async stop() {
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
}

async function startServer(name: string, port: number, settings: object): Promise<Example> {
  const child = spawn(process.execPath, ["--import", "tsx", `examples/${name}/server.ts`], {
    cwd: PROJECT,
    env: { ...settings, PORT: String(port) },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exited = once(child, "exit");
  await Promise.race([once(child.stdout, "data"), exited]);
  if (child.exitCode !== null) throw new Error(`The ${name} example did not start`);
  return {
    url: exampleUrl(port),
    async stop() {
      child.kill();
      await exited;
    },
  };
}

export function startBackend({ gapuraUrl, port }: Options): Promise<Example> {
  return startServer("backend", port, { GAPURA_URL: gapuraUrl });
}

/** The flags of `gapura clients create` for the OpenID example. */
export function openIdExampleFlags(port: number): string[] {
  const url = exampleUrl(port);
  return ["--redirect-uri", `${url}/callback`, "--post-logout-redirect-uri", `${url}/`];
}

export function startOpenIdExample(
  { gapuraUrl, port }: Options,
  { clientId, clientSecret }: { clientId: string; clientSecret?: string },
): Promise<Example> {
  const settings = { ISSUER: gapuraUrl, CLIENT_ID: clientId, CLIENT_SECRET: clientSecret };
  return startServer("openid", port, settings);
}

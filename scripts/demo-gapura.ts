import { spawn, spawnSync } from "node:child_process";

/** The demo's binary: its commands, its server and its JSON API. */
export class DemoGapura {
  private readonly options: { cwd: string; env: Record<string, string> };

  constructor(
    private readonly binary: string,
    readonly url: string,
    directory: string,
    settings: Record<string, string>,
  ) {
    // No inherited settings and no .env: sample accounts must never reach a real database.
    const variables = Object.entries(settings).map(([name, value]) => [`GAPURA_${name}`, value]);
    this.options = { cwd: directory, env: Object.fromEntries(variables) };
  }

  attempt(args: string[], input = "") {
    return spawnSync(this.binary, args, { ...this.options, input, encoding: "utf8" });
  }

  run(args: string[], input = ""): string {
    const { status, stdout, stderr, error } = this.attempt(args, input);
    if (status !== 0) throw error ?? new Error(`gapura ${args.join(" ")} failed:\n${stderr}`);
    return stdout;
  }

  hasUser(email: string): boolean {
    return this.attempt(["users", "show", email]).status === 0;
  }

  /** `ready` goes by the server's own word, since another program may hold the port. */
  serve() {
    const server = spawn(this.binary, ["serve"], {
      ...this.options,
      stdio: ["inherit", "pipe", "inherit"],
    });
    server.stdout.pipe(process.stdout);
    const ready = new Promise<boolean>((resolve) => {
      server.stdout.on("data", (text) => text.includes("Gapura is ready") && resolve(true));
      server.on("exit", () => resolve(false));
    });
    return { server, ready };
  }

  post(route: string, body: object, idToken?: string): Promise<Response> {
    return fetch(`${this.url}/api/auth/${route}`, {
      method: "POST",
      headers: idToken ? { authorization: `Bearer ${idToken}` } : {},
      body: JSON.stringify(body),
    });
  }

  /** Like `post`, for a step that has to succeed. Returns the body. */
  async call(route: string, body: object, idToken?: string) {
    const response = await this.post(route, body, idToken);
    if (!response.ok) throw new Error(`${route} failed: ${await response.text()}`);
    return response.json();
  }

  /** Returns the new session's ID token. */
  async signIn(route: string, body: object): Promise<string> {
    const { customToken } = await this.call(route, body);
    return (await this.call("token", { customToken })).idToken;
  }
}

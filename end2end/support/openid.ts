import { createServer } from "node:http";
import { exampleUrl } from "./examples.ts";
import type { Gapura } from "./gapura.ts";
import { test as base, result } from "./operator.ts";
import { listen } from "./ports.ts";

export type Client = {
  clientId: string;
  /** A public client has none. */
  clientSecret?: string;
  issuer: string;
  name: string;
  redirectUris: string[];
  postLogoutRedirectUris: string[];
  public: boolean;
  trusted: boolean;
};

/** Runs `gapura clients create`. Names are unique on a server. */
export function createClient(gapura: Gapura, name: string, ...flags: string[]): Promise<Client> {
  return result(gapura, ["clients", "create", name, ...flags]);
}

/** `appUrl` is another site, with a blank page at every path, for a browser to come back to. */
export const test = base.extend<{ appUrl: string }>({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads dependencies from the pattern.
  appUrl: async ({}, use) => {
    const server = createServer((_request, response) =>
      response.writeHead(200, { "content-type": "text/html" }).end("<title>An app</title>"),
    );
    await use(exampleUrl(await listen(server)));
    server.close().closeAllConnections();
  },
});

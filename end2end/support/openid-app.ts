import { createServer, type Server } from "node:http";
import { expect, type Page } from "@playwright/test";
import * as openid from "openid-client";
import type { Gapura } from "./gapura.ts";
import { createClient } from "./openid.ts";
import { listen } from "./ports.ts";

export type Tokens = openid.TokenEndpointResponse & openid.TokenEndpointResponseHelpers;

/**
 * An app on `openid-client` whose callback redirects on to another origin, as many do. A browser
 * would stop there if the way back from a form were all redirects, because of `form-action`.
 */
export class OpenIdApp {
  private constructor(
    readonly name: string,
    readonly configuration: openid.Configuration,
    private readonly server: Server,
    private readonly port: number,
  ) {}

  static async start(gapura: Gapura, name: string): Promise<OpenIdApp> {
    const server = createServer((request, response) => {
      const { pathname, search, searchParams } = new URL(request.url ?? "/", "http://127.0.0.1");
      if (pathname === "/callback")
        return response.writeHead(303, { location: homeUrl(port) + search }).end();
      const link = `<a href="${searchParams.get("to")}">To Gapura</a>`;
      response.writeHead(200, { "content-type": "text/html" }).end(link);
    });
    const port = await listen(server);
    const client = await createClient(gapura, name, "--redirect-uri", callbackUrl(port));
    const { issuer, clientId, clientSecret } = client;
    const configuration = await openid.discovery(
      new URL(issuer),
      clientId,
      clientSecret,
      undefined,
      {
        execute: [openid.allowInsecureRequests],
      },
    );
    return new OpenIdApp(name, configuration, server, port);
  }

  stop(): void {
    this.server.close().closeAllConnections();
  }

  /** Sends the tab to Gapura. The returned function expects it back, and redeems the code. */
  async begin(page: Page, parameters: Record<string, string> = {}): Promise<() => Promise<Tokens>> {
    const checks = { expectedState: openid.randomState(), expectedNonce: openid.randomNonce() };
    const url = openid.buildAuthorizationUrl(this.configuration, {
      redirect_uri: callbackUrl(this.port),
      scope: "openid email phone offline_access",
      state: checks.expectedState,
      nonce: checks.expectedNonce,
      ...parameters,
    });
    await this.follow(page, url);
    return async () => {
      const answer = new URL(`${callbackUrl(this.port)}?${await this.expectBack(page)}`);
      return openid.authorizationCodeGrant(this.configuration, answer, checks);
    };
  }

  beginLogout(page: Page, parameters: Record<string, string> = {}): Promise<void> {
    const all = { post_logout_redirect_uri: callbackUrl(this.port), ...parameters };
    return this.follow(page, openid.buildEndSessionUrl(this.configuration, all));
  }

  /** Gives what Gapura sent to the callback. */
  async expectBack(page: Page): Promise<URLSearchParams> {
    await expect(page).toHaveURL((url) => url.href.startsWith(homeUrl(this.port)));
    return new URL(page.url()).searchParams;
  }

  async isSignedIn({ access_token }: Tokens): Promise<boolean> {
    return (await openid.tokenIntrospection(this.configuration, access_token)).active;
  }

  /** By a link, so that the browser treats cookies as it does between sites. */
  private async follow(page: Page, { href }: URL): Promise<void> {
    await page.goto(`http://127.0.0.1:${this.port}/?${new URLSearchParams({ to: href })}`);
    await page.getByRole("link", { name: "To Gapura" }).click();
  }
}

function callbackUrl(port: number): string {
  return `http://127.0.0.1:${port}/callback`;
}

function homeUrl(port: number): string {
  return `http://app.localhost:${port}/home`;
}

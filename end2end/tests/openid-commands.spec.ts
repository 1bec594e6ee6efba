import { readdir, readFile } from "node:fs/promises";
import { expect } from "../support/fixtures.ts";
import { createClient } from "../support/openid.ts";
import { diagnose, failure, output, result, test } from "../support/operator.ts";

const CALLBACK = "https://wiki.example.com/callback";
const RETURN = `--redirect-uri=${CALLBACK}`;

test("clients are made before the first start, listed without secrets, and deleted", async ({
  createGapura,
}) => {
  const gapura = await createGapura();
  const goodbye = "https://wiki.example.com/goodbye";
  const flags = [RETURN, `--post-logout-redirect-uri=${goodbye}`, "--trusted"];
  const { clientSecret, issuer, ...wiki } = await createClient(gapura, "Wiki Kantor", ...flags);
  expect(issuer).toBe(gapura.url);
  expect(clientSecret).toMatch(/^[\w-]{43,}$/);
  expect(wiki).toEqual({
    clientId: expect.any(String),
    name: "Wiki Kantor",
    redirectUris: [CALLBACK],
    postLogoutRedirectUris: [goodbye],
    public: false,
    trusted: true,
    createdAt: expect.anything(),
  });

  const native = [
    "com.example.app:/callback",
    "http://127.0.0.1/callback",
    "http://[::1]/callback",
  ];
  const returns = native.map((address) => `--redirect-uri=${address}`);
  const { issuer: _, ...phone } = await createClient(gapura, "Phone", "--public", ...returns);
  expect(phone).toMatchObject({ redirectUris: native, public: true, trusted: false });
  expect(phone).not.toHaveProperty("clientSecret");

  const { clients } = await result(gapura, ["clients", "list"]);
  expect(clients).toHaveLength(2);
  expect(clients).toEqual(expect.arrayContaining([wiki, phone]));
  expect(await output(gapura, ["clients", "list"])).toContain(wiki.clientId);

  await output(gapura, ["clients", "delete", "Wiki Kantor"]);
  expect(await result(gapura, ["clients", "list"])).toEqual({ clients: [phone] });
  await output(gapura, ["clients", "delete", phone.clientId]);
  expect(await result(gapura, ["clients", "list"])).toEqual({ clients: [] });
});

test("a new secret changes nothing else, and no secret is stored", async ({ createGapura }) => {
  const gapura = await createGapura();
  const first = await createClient(gapura, "Wiki", RETURN);
  const second = await result(gapura, ["clients", "new-secret", first.clientId]);
  expect(second.clientSecret).not.toBe(first.clientSecret);
  expect(second).toEqual({ ...first, clientSecret: expect.any(String) });

  const names = (await readdir(gapura.path("data"))).filter((name) => name.includes(".db"));
  const files = await Promise.all(names.map((name) => readFile(gapura.path(`data/${name}`))));
  const stored = (text: string) => files.some((file) => file.includes(text));
  expect([first.clientId, first.clientSecret, second.clientSecret].map(stored)).toEqual([
    true,
    false,
    false,
  ]);
});

test("bad input is explained, and changes nothing", async ({ createGapura }) => {
  const gapura = await createGapura();
  await createClient(gapura, "Phone", "--public", RETURN);
  const before = await result(gapura, ["clients", "list"]);
  const refused = (...args: string[]) => failure(gapura, ["clients", ...args]);

  for (const address of [
    "http://wiki.example.com/callback",
    "http://localhost.example.com/callback",
    "https://*.example.com/callback",
    "https://sari@wiki.example.com/callback",
    `${CALLBACK}#top`,
    "/callback",
    "javascript:alert(1)",
  ]) {
    expect(await refused("create", "Wiki", `--redirect-uri=${address}`)).toContain(
      "return address",
    );
    const afterLogout = `--post-logout-redirect-uri=${address}`;
    expect(await refused("create", "Wiki", RETURN, afterLogout)).toContain("return address");
  }
  expect(await refused("create", "Wiki")).toContain("--redirect-uri");
  for (const name of ["", " ", "x".repeat(65)]) {
    expect(await refused("create", name, RETURN)).toContain("64");
  }
  expect(await refused("create", "Phone", RETURN)).toContain("has that name");
  expect(await refused("new-secret", "Phone")).toContain("public");
  for (const command of ["delete", "new-secret"]) {
    expect(await refused(command, "Nobody")).toContain("not registered");
  }
  expect(await result(gapura, ["clients", "list"])).toEqual(before);
});

test("doctor warns of a web app whose issuer is not HTTPS, and prints no secret", async ({
  startGapura,
}) => {
  const gapura = await startGapura();
  expect(await diagnose(gapura)).not.toHaveProperty("clients");
  await createClient(gapura, "Local", "--redirect-uri=http://localhost/callback");
  expect(await diagnose(gapura)).toMatchObject({ code: 0, clients: { status: "ok" } });

  const { clientSecret } = await createClient(gapura, "Wiki", RETURN);
  const report = await diagnose(gapura);
  const clients = { status: "warning", fix: expect.stringContaining("GAPURA_PUBLIC_URL") };
  expect(report).toMatchObject({ code: 0, clients });
  expect(JSON.stringify(report)).not.toContain(clientSecret);
});

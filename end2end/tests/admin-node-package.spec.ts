import dns from "node:dns";
import { mkdir, readdir, readFile, writeFile } from "node:fs/promises";
import { createServer, type RequestListener, request } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { connect } from "node:net";
import { join } from "node:path";
import { decodeJwt, importPKCS8, SignJWT, UnsecuredJWT } from "jose";
import {
  ADMIN_SDKS,
  ADMIN_SETTINGS,
  createKey,
  inRepository,
  installed,
  newPrivateKey,
  run,
  test,
} from "../support/admin.ts";
import { issueCertificate } from "../support/certificates.ts";
import { expect } from "../support/fixtures.ts";
import { guardNetwork, isLoopback } from "../support/loopback-guard.js";
import { freePort, listen } from "../support/ports.ts";

/** A key that no Gapura has issued, for what the adapter decides by itself. */
const KEY = {
  project_id: "gapura_test",
  private_key_id: "1",
  private_key: newPrivateKey(),
  client_email: "backend@example.com",
  gapura_url: `http://127.0.0.1:${await freePort()}`,
};
const CLAIMS = {
  iss: `https://securetoken.google.com/${KEY.project_id}`,
  aud: KEY.project_id,
  sub: "sari",
};

for (const [major, name] of Object.entries(ADMIN_SDKS)) {
  test.describe(`the adapter with firebase-admin ${major}`, () => {
    test("survives a hot reload, and refuses a changed key", async ({ backendWith }) => {
      const backend = await backendWith(installed(name));
      const { sdk } = backend;
      expect(sdk.SDK_VERSION.split(".")[0]).toBe(major);
      const app = backend.newApp();
      const auth = sdk.connectGapuraAdmin(app, KEY);

      const { connectGapuraAdmin } = await backend.reloadAdapter();
      expect(connectGapuraAdmin).not.toBe(sdk.connectGapuraAdmin);
      expect(connectGapuraAdmin(app, { ...KEY })).toBe(auth);
      expect(() => connectGapuraAdmin(app, { ...KEY, private_key_id: "2" })).toThrow("another key");
      expect(sdk.getAuth(app)).toBe(auth);
      await sdk.deleteApp(app);
    });

    test("says what is wrong with a set-up, and then gives no Auth", async ({ backendWith }) => {
      const backend = await backendWith(installed(name));
      const { cert, connectGapuraAdmin, getAuth } = backend.sdk;
      const refuses = (app: ReturnType<typeof backend.newApp>, key: unknown, message: string) => {
        expect(() => connectGapuraAdmin(app, key as typeof KEY)).toThrow(message);
        expect(() => getAuth(app)).toThrow(message);
      };

      const app = backend.newApp();
      refuses(app, JSON.stringify(KEY), "needs the parsed JSON");
      refuses(app, { ...KEY, gapura_url: undefined }, "lacks gapura_url");
      for (const url of ["http://auth.invalid", "http://127.0.0.1.invalid", "auth.invalid"]) {
        refuses(app, { ...KEY, gapura_url: url }, "must be https, or http on loopback");
      }
      expect(connectGapuraAdmin(app, KEY)).toBe(getAuth(app));

      const early = backend.newApp();
      getAuth(early);
      refuses(early, KEY, "ran before connectGapuraAdmin");
      refuses(backend.newApp({ credential: cert(KEY as object) }), KEY, "sign requests to Google");
      const otherSdk = Object.values(ADMIN_SDKS).find((other) => other !== name) ?? "";
      refuses((await backendWith(installed(otherSdk))).newApp(), KEY, "another copy");
    });

    test("refuses the emulator's variable, also when it is set later", async ({ backendWith }) => {
      const backend = await backendWith(installed(name));
      const auth = backend.connect(KEY);
      const unsigned = new UnsecuredJWT(CLAIMS).setExpirationTime("1h").encode();
      const tenant = auth.tenantManager().authForTenant("company");
      const refusal = "Unset FIREBASE_AUTH_EMULATOR_HOST";
      process.env.FIREBASE_AUTH_EMULATOR_HOST = new URL(KEY.gapura_url).host;
      try {
        expect(() => backend.connect(KEY)).toThrow(refusal);
        await expect(auth.verifyIdToken(unsigned)).rejects.toThrow(refusal);
        await expect(auth.verifySessionCookie(unsigned)).rejects.toThrow(refusal);
        await expect(auth.getUser("sari")).rejects.toThrow(refusal);
        await expect(tenant.verifyIdToken(unsigned)).rejects.toThrow(refusal);
        expect(() => auth.tenantManager().authForTenant("other")).toThrow(refusal);
      } finally {
        delete process.env.FIREBASE_AUTH_EMULATOR_HOST;
      }
    });

    test("keeps Gapura's and Google's tokens apart, in CommonJS and over TLS", async ({
      backendWith,
      startGapura,
    }) => {
      const { directory } = await backendWith(installed(name));
      const gapura = await startGapura(ADMIN_SETTINGS);
      const person = await gapura.register();
      const { idToken } = await gapura.signIn(person);
      const { authorityFile, ...certificate } = await issueCertificate(gapura.path("tls"));
      async function record(answer: RequestListener) {
        const signers: unknown[] = [];
        const server = createTlsServer(certificate, answer).on("request", ({ headers }) => {
          const bearer = headers.authorization?.replace("Bearer ", "");
          signers.push(bearer?.includes(".") ? decodeJwt(bearer).iss : bearer);
        });
        return { signers, server, port: await listen(server) };
      }
      const google = await record((_, response) => {
        response.setHeader("content-type", "application/json");
        response.end(JSON.stringify({ name: "sent", writeResults: [{ updateTime: new Date() }] }));
      });
      const proxy = await record((incoming, response) => {
        const { method, headers, url: path } = incoming;
        const target = { host: "127.0.0.1", port: gapura.port, method, headers, path };
        incoming.pipe(
          request(target, (answer) => {
            answer.pipe(response.writeHead(answer.statusCode ?? 502, answer.headers));
          }),
        );
      });

      const key = { ...(await createKey(gapura)), gapura_url: `https://127.0.0.1:${proxy.port}` };
      const googleKey = { ...KEY, project_id: "at-google", client_email: "google@example.com" };
      const input = JSON.stringify({ key, googleKey, googlePort: google.port, idToken });
      const { stdout } = await run(
        process.execPath,
        [inRepository("end2end/support/admin-beside-google.cjs"), input],
        {
          cwd: directory,
          env: { NODE_EXTRA_CA_CERTS: authorityFile, METADATA_SERVER_DETECTION: "none" },
        },
      ).finally(() => {
        for (const { server } of [google, proxy]) server.close().closeAllConnections();
      });

      expect(JSON.parse(stdout)).toEqual({
        uid: person.uid,
        signedUrl: expect.stringContaining("GoogleAccessId=google%40example.com"),
        apps: 1,
        wrongName: expect.stringContaining("ERR_TLS_CERT_ALTNAME_INVALID"),
        refused: [],
      });
      // Firestore, then FCM.
      expect(google.signers).toEqual([googleKey.client_email, "google-token"]);
      // The public keys, then the user.
      expect(proxy.signers).toEqual([undefined, key.client_email]);
    });
  });
}

test("the adapter refuses a version of firebase-admin that it does not know", async ({
  backendWith,
}, testInfo) => {
  const future = testInfo.outputPath("node_modules/firebase-admin");
  await mkdir(future, { recursive: true });
  const exports = { "./app": "./app.mjs", "./auth": "./auth.mjs" };
  await writeFile(join(future, "package.json"), JSON.stringify({ exports }));
  for (const part of ["app", "auth"]) {
    const real = JSON.stringify(installed(`firebase-admin/lib/esm/${part}/index.js`));
    const source = `export * from ${real}; export const SDK_VERSION = "99.0.0";`;
    await writeFile(join(future, `${part}.mjs`), source);
  }
  const backend = await backendWith(future);
  const app = backend.newApp();
  const refusal = "does not know firebase-admin 99.0.0";
  expect(() => backend.sdk.connectGapuraAdmin(app, KEY)).toThrow(refusal);
  expect(() => backend.sdk.getAuth(app)).toThrow(refusal);
});

test("the adapter gives up on a key list that never ends", async ({ backendWith }) => {
  const server = createServer((_, response) => response.write("{"));
  const backend = await backendWith(installed(ADMIN_SDKS[13]));
  const auth = backend.connect({ ...KEY, gapura_url: `http://127.0.0.1:${await listen(server)}` });
  const token = await new SignJWT(CLAIMS)
    .setProtectedHeader({ alg: "RS256", kid: "1" })
    .sign(await importPKCS8(KEY.private_key, "RS256"));
  try {
    await expect(auth.verifyIdToken(token)).rejects.toThrow("did not send its keys within");
  } finally {
    server.close().closeAllConnections();
  }
});

test("the installed package gives both entries their types", async ({ backendWith }) => {
  const { directory } = await backendWith(installed(ADMIN_SDKS[13]));
  const consumer = `
    import { initializeApp } from "firebase-admin/app";
    import { connectGapura } from "gapura-firebase";
    import { connectGapuraAdmin, type ServiceKey } from "gapura-firebase/admin";
    export const start = (key: ServiceKey) => connectGapuraAdmin(initializeApp(), key).getUser("a");
    // @ts-expect-error
    export const noKey = () => connectGapuraAdmin(initializeApp(), {});
    // @ts-expect-error
    export const noAuth = () => connectGapura({}, "");
    console.log(typeof connectGapura);
  `;
  await writeFile(join(directory, "consumer.mts"), consumer);
  const flags = ["--strict", "--skipLibCheck", "--module", "nodenext"];
  await run(installed(".bin/tsc"), [...flags, "consumer.mts"], { cwd: directory });
  const { stdout } = await run(process.execPath, ["consumer.mjs"], { cwd: directory });
  expect(stdout).toBe("function\n");
});

test("the package's types are those that `npm run types` makes from its JSDoc", async () => {
  const fresh = test.info().outputPath("types");
  const kept = inRepository("clients/js/types");
  await run(installed(".bin/tsc"), ["--project", inRepository("clients/js"), "--outDir", fresh]);
  const list = async (directory: string) => (await readdir(directory, { recursive: true })).sort();
  const made = await list(fresh);
  expect(await list(kept)).toEqual(made);
  for (const name of made.filter((name) => name.endsWith(".d.ts"))) {
    const format = ["format", `--stdin-file-path=${join(kept, name)}`];
    const formatting = run(installed(".bin/biome"), format, { cwd: kept });
    formatting.child.stdin?.end(await readFile(join(fresh, name)));
    expect(await readFile(join(kept, name), "utf8")).toBe((await formatting).stdout);
  }
});

test("the network guard refuses before anything is dialled or looked up", async () => {
  expect(["localhost", "127.0.0.1", "::1"].filter(isLoopback)).toHaveLength(3);
  expect(["192.0.2.1", "127.0.0.1.invalid", "auth.invalid"].filter(isLoopback)).toEqual([]);

  // Told to allow nothing, so that a broken guard would reach only this server.
  let connections = 0;
  const server = createServer().on("connection", () => connections++);
  const port = await listen(server);
  const { refused, remove } = guardNetwork(() => false);
  try {
    expect(() => connect(port, "127.0.0.1")).toThrow("guard refused");
    await expect(fetch(`http://127.0.0.1:${port}`)).rejects.toThrow();
    expect(() => dns.lookup("localhost", () => {})).toThrow("guard refused");
  } finally {
    remove();
    server.close();
  }
  expect(refused).toEqual(["connect 127.0.0.1", "connect 127.0.0.1", "lookup localhost"]);
  expect(connections).toBe(0);
});

import { join } from "node:path";
import { ADMIN_SETTINGS, run } from "../support/admin.ts";
import { expect, test } from "../support/fixtures.ts";

/** A directory with both packages and their SDKs, and nothing of the checkout. */
const APP = process.env.INSTALLED_APP ?? "";

const NODE_APP = `
import { initializeApp as initializeAdmin } from "firebase-admin/app";
import { getAuth as getAdminAuth } from "firebase-admin/auth";
import { initializeApp } from "firebase/app";
import { connectAuthEmulator, getAuth, signInWithEmailAndPassword } from "firebase/auth";
import { connectGapura } from "gapura-firebase";
import { connectGapuraAdmin } from "gapura-firebase/admin";

const { key, email, password } = JSON.parse(process.argv[1]);
const auth = getAuth(initializeApp({ apiKey: "unused" }));
connectGapura(auth, key.gapura_url, connectAuthEmulator);
const { user } = await signInWithEmailAndPassword(auth, email, password);

const admin = initializeAdmin();
connectGapuraAdmin(admin, key);
console.log((await getAdminAuth(admin).verifyIdToken(await user.getIdToken(), true)).uid);
`;

const PYTHON_APP = `
import json, sys
import firebase_admin, gapura_firebase, requests
from firebase_admin import auth

given = json.loads(sys.argv[1])
gapura_firebase.connect(firebase_admin.initialize_app(), given["key"])
token = auth.create_custom_token(auth.get_user_by_email(given["email"]).uid).decode()
tokens = requests.post(given["key"]["gapura_url"] + "/api/auth/token", json={"customToken": token})
print(auth.verify_id_token(tokens.json()["idToken"], check_revoked=True)["uid"])
`;

for (const [registry, program, args] of [
  ["npm", process.execPath, ["--input-type=module", "--eval", NODE_APP]],
  ["Python", join(APP, "venv/bin/python"), ["-c", PYTHON_APP]],
] as const) {
  test(`the ${registry} package signs a user in, and checks the token`, async ({ startGapura }) => {
    const gapura = await startGapura(ADMIN_SETTINGS);
    const person = await gapura.register();
    const key = JSON.parse((await gapura.run(["service-keys", "create", "backend"])).stdout);

    // Without this, Google's libraries may look for credentials at a metadata server.
    const env = { METADATA_SERVER_DETECTION: "none", NO_GCE_CHECK: "true" };
    const given = JSON.stringify({ key, ...person });
    const { stdout } = await run(program, [...args, given], { cwd: APP, env });
    expect(stdout.trim()).toBe(person.uid);
  });
}

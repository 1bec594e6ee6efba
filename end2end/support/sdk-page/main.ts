// A page with the SDK and no app, which tests drive. It takes the module from Gapura itself.
import { initializeApp } from "firebase/app";
import * as sdk from "firebase/auth";

type Module = typeof import("../../../clients/js/index.js");

async function connect() {
  const url = String(process.env.GAPURA_URL);
  const { connectGapura }: Module = await import(`${url}/gapura-firebase.js`);
  const auth = sdk.getAuth(initializeApp({ apiKey: "any-value" }));
  connectGapura(auth, url, sdk.connectAuthEmulator);
  await auth.authStateReady();
  return { sdk, auth, initializeApp, google: new sdk.GoogleAuthProvider() };
}

export type Connected = Awaited<ReturnType<typeof connect>>;

Object.assign(window, { connected: connect() });

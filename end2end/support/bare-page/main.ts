// A page with the SDK and the module, where each test does the connecting.
import { initializeApp } from "firebase/app";
import * as sdk from "firebase/auth";
import { addPasskey, connectGapura, signOutOfGapura } from "../../../clients/js/index.js";

const url = String(process.env.GAPURA_URL);
const authOf = (name: string) => sdk.getAuth(initializeApp({ apiKey: "any-value" }, name));

function connected(name: string) {
  const auth = authOf(name);
  connectGapura(auth, url, sdk.connectAuthEmulator);
  return auth;
}

const bare = { sdk, url, authOf, connected, addPasskey, connectGapura, signOutOfGapura };

export type Bare = typeof bare;

Object.assign(window, { bare });

// A page with the namespaced SDK and FirebaseUI, without the fonts and icons it takes from Google.
import firebase from "firebase/compat/app";
import "firebase/compat/auth";
import * as firebaseui from "firebaseui";
import { connectGapura, signInWithGapura, signOutOfGapura } from "../../../clients/js/index.js";

// Any local URL will do, but FirebaseUI refuses `data:`.
const NO_ICON = "/";

const auth = firebase.initializeApp({ apiKey: "any-value" }).auth();
connectGapura(auth, String(process.env.GAPURA_URL));

function startFirebaseUi(): void {
  const ui = firebaseui.auth.AuthUI.getInstance() ?? new firebaseui.auth.AuthUI(auth);
  ui.start("main", {
    signInFlow: "popup",
    signInOptions: ["google.com", "password"].map((provider) => ({ provider, iconUrl: NO_ICON })),
    callbacks: { signInSuccessWithAuthResult: () => false },
  });
}

const compat = {
  firebase,
  auth,
  startFirebaseUi,
  toPages: () => signInWithGapura(auth),
  signOut: () => signOutOfGapura(auth),
};

export type Compat = typeof compat;

Object.assign(window, { compat });

// Connects the Firebase JS SDK (10, 11 or 12) to a Gapura server. MIT OR Apache-2.0.
//
// The SDK hears the outcome of a popup or a redirect through Google's `gapi` script. This module takes
// over that part of the SDK's resolver, so nothing is loaded from Google and `window.gapi` is never
// read or written.
//
// All but those two also runs in React Native, which has a `window` but no DOM, and may lack `atob`,
// `AbortSignal.timeout` and the parts of a `URL`.
//
// Gapura serves the parts joined into one file. So they import by name and rename nothing, share no
// top-level name, and use no other part's constants while they load.

export { connectGapura } from "./browser/connect.js";
export { signInWithGapura } from "./browser/pages.js";
export { addPasskey, signInWithPasskey } from "./browser/passkeys.js";
export { signOutOfGapura } from "./browser/sign-out.js";

export { connectGapura } from "./browser/connect.js";
export { signInWithGapura } from "./browser/pages.js";
export { addPasskey, signInWithPasskey } from "./browser/passkeys.js";
export { signOutOfGapura } from "./browser/sign-out.js";

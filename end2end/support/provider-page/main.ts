// A page whose SDK calls give plain data, which a test can read. It takes the module from Gapura.
import { type FirebaseError, initializeApp } from "firebase/app";
import * as sdk from "firebase/auth";
import type { Credential } from "../provider/oauth.ts";

type Module = typeof import("../../../clients/js/index.js");
export type PagesOptions = Parameters<Module["signInWithGapura"]>[1];
export type Intent = "signIn" | "link" | "reauthenticate";
export type Choice = { providerId: string; scopes?: string[]; parameters?: Record<string, string> };
type Success = Awaited<ReturnType<typeof describe>>;
/** A failure has `code`, and perhaps `email`. */
export type Outcome = Partial<Success> & { code?: string };

/** The SDK has classes for these, and `OAuthProvider` for the rest. */
const CLASSES = [sdk.GoogleAuthProvider, sdk.GithubAuthProvider, sdk.FacebookAuthProvider];
const classOf = (providerId: unknown) => CLASSES.find((one) => one.PROVIDER_ID === providerId);

function providerFor({ providerId, scopes = [], parameters }: Choice) {
  const Class = classOf(providerId);
  const provider = Class ? new Class() : new sdk.OAuthProvider(providerId);
  for (const scope of scopes) provider.addScope(scope);
  if (parameters) provider.setCustomParameters(parameters);
  return provider;
}

function credentialFor({ providerId, idToken, accessToken = "", nonce }: Credential) {
  if (providerId === "github.com") return sdk.GithubAuthProvider.credential(accessToken);
  if (providerId === "facebook.com") return sdk.FacebookAuthProvider.credential(accessToken);
  return new sdk.OAuthProvider(providerId).credential({ idToken, rawNonce: nonce });
}

function identities({ providerData }: sdk.User) {
  return Object.fromEntries(providerData.map(({ providerId, uid }) => [providerId, uid]));
}

async function describe(result: sdk.UserCredential) {
  const { user, operationType, providerId } = result;
  const credential = (classOf(providerId) ?? sdk.OAuthProvider).credentialFromResult(result);
  return {
    operationType,
    uid: user.uid,
    email: user.email,
    emailVerified: user.emailVerified,
    name: user.displayName,
    photoURL: user.photoURL,
    identities: identities(user),
    signInProvider: (await user.getIdTokenResult()).signInProvider,
    accessToken: credential?.accessToken,
    ...sdk.getAdditionalUserInfo(result),
  };
}

const AS_USER = {
  link: {
    credential: sdk.linkWithCredential,
    popup: sdk.linkWithPopup,
    redirect: sdk.linkWithRedirect,
  },
  reauthenticate: {
    credential: sdk.reauthenticateWithCredential,
    popup: sdk.reauthenticateWithPopup,
    redirect: sdk.reauthenticateWithRedirect,
  },
};

async function connect() {
  const url = String(process.env.GAPURA_URL);
  const gapura: Module = await import(`${url}/gapura-firebase.js`);
  const auth = sdk.getAuth(initializeApp({ apiKey: "any-value" }));
  gapura.connectGapura(auth, url, sdk.connectAuthEmulator);
  const firstUid = await new Promise<string | null>((resolve) => {
    sdk.onAuthStateChanged(auth, (user) => resolve(user?.uid ?? null));
  });
  const user = () => auth.currentUser as sdk.User;
  let failure: FirebaseError;

  function failed(error: FirebaseError): Outcome {
    failure = error;
    return { code: error.code ?? String(error), email: error.customData?.email as string };
  }
  const outcome = (call: Promise<sdk.UserCredential>): Promise<Outcome> =>
    call.then(describe, failed);
  const withCredential = (intent: Intent, credential: sdk.AuthCredential) =>
    outcome(
      intent === "signIn"
        ? sdk.signInWithCredential(auth, credential)
        : AS_USER[intent].credential(user(), credential),
    );

  return {
    /** The user of whom `onAuthStateChanged` told first. */
    firstUid: () => firstUid,
    signOut: () => auth.signOut(),
    signOutOfGapura: () => gapura.signOutOfGapura(auth),
    /** The claims of a new ID token, or the error's code. */
    refresh: (): Promise<Record<string, unknown>> =>
      user()
        .getIdTokenResult(true)
        .then(({ claims }) => claims, failed),
    password: ({ email, password }: { email: string; password: string }) =>
      outcome(sdk.signInWithEmailAndPassword(auth, email, password)),
    popup: (intent: Intent, choice: Choice) =>
      outcome(
        intent === "signIn"
          ? sdk.signInWithPopup(auth, providerFor(choice))
          : AS_USER[intent].popup(user(), providerFor(choice)),
      ),
    /** Settles only if the page stays. */
    redirect: (intent: Intent, choice: Choice) =>
      (intent === "signIn"
        ? sdk.signInWithRedirect(auth, providerFor(choice))
        : AS_USER[intent].redirect(user(), providerFor(choice))
      ).catch(failed),
    /** Settles only if the page stays. */
    toPages: (options?: PagesOptions) => gapura.signInWithGapura(auth, options).catch(failed),
    redirectResult: (): Promise<Outcome | null> =>
      sdk.getRedirectResult(auth).then((result) => result && describe(result), failed),
    credential: (intent: Intent, handed: Credential) =>
      withCredential(intent, credentialFor(handed)),
    /** Goes on with the credential that the latest error carried. */
    credentialOfError(intent: Intent, providerId: string) {
      const credential = (classOf(providerId) ?? sdk.OAuthProvider).credentialFromError(failure);
      if (!credential) throw new Error(`${failure.code} carries no credential`);
      return withCredential(intent, credential);
    },
    unlink: (providerId: string) => sdk.unlink(user(), providerId).then(identities, failed),
  };
}

export type Calls = Awaited<ReturnType<typeof connect>>;

Object.assign(window, { calls: connect() });

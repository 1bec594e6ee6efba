// Points an app's `Auth` at Gapura, and takes over the SDK's resolver of popups and redirects.

import { followPopup } from "./popup.js";
import { leave, redirectEvent, takeCodeFromUrl } from "./redirect.js";
import { connectedOrigin, fillAuthDomain, internals, originOf } from "./sdk.js";

/** @import { Provider } from "./redirect.js" */
/** @import { Auth, EmulatorOptions, Operation, Resolver } from "./sdk.js" */

/** @type {Set<string>} */
const gapuraOrigins = new Set();
/** @type {WeakSet<Resolver>} */
const resolversTakenOver = new WeakSet();

/**
 * Points `auth` at Gapura. Call it straight after `getAuth` or `firebase.auth()`, once for each app.
 *
 * An app that calls `initializeAuth` and uses popups must pass `popupRedirectResolver` there. One
 * that is given only to `signInWithPopup` is out of this module's reach, and asks Google for `gapi`.
 *
 * @template {Auth} A
 * @param {A} auth
 * @param {string} url Gapura's public URL.
 * @param {(auth: A, url: string, options: EmulatorOptions) => void} [connectAuthEmulator]
 *   The function of that name from `firebase/auth`. Leave it out with `firebase/compat`.
 * @returns {void}
 */
export function connectGapura(auth, url, connectAuthEmulator) {
  if (!/^https?:\/\//.test(url)) {
    throw new TypeError(`connectGapura needs a URL that starts with http:// or https://: ${url}`);
  }
  const origin = originOf(url);
  // The app or a hot reload may have done this, and the SDK can refuse a second time.
  if (connectedOrigin(auth) !== origin) {
    const connect = connectAuthEmulator?.bind(null, auth) ?? auth.useEmulator?.bind(auth);
    if (!connect) throw new TypeError("Pass connectAuthEmulator to connectGapura, after the URL");
    connect(origin, { disableWarnings: true });
  }
  fillAuthDomain(auth, origin);
  gapuraOrigins.add(origin);
  const resolver = internals(auth)._popupRedirectResolver;
  // Compat's resolver passes each call on to the modular one.
  if (resolver) takeOverResolver(resolver.browserResolver ?? resolver);
  if (resolver) takeCodeFromUrl();
}

/**
 * Undefined for an app that points anywhere but at a server named to `connectGapura`.
 *
 * @param {Auth} auth
 */
export function gapuraOrigin(auth) {
  const origin = connectedOrigin(auth);
  return origin && gapuraOrigins.has(origin) ? origin : undefined;
}

/**
 * What stands in for each method of the resolver.
 * @type {Record<string, (auth: Auth, origin: string, original: Function, args: unknown[]) => unknown>}
 */
const REPLACEMENTS = {
  _initialize: async (auth, origin) => eventManager(auth, origin),
  _isIframeWebStorageSupported: () => {},
  _openRedirect: (auth, origin, _, args) =>
    leave(auth, origin, .../** @type {[Provider, string, string?]} */ (args)),
  _openPopup(auth, origin, original, args) {
    fillAuthDomain(auth, origin);
    // The SDK's own method first checks that its `_initialize` has stored a manager.
    const eventManagers = new Proxy({}, { get: () => ({ manager: true }) });
    return original.call({ eventManagers }, auth, ...args);
  },
};

/**
 * Every app on the page shares the resolver, so each call goes by where its own app points. That
 * leaves an app on Firebase itself alone, and covers the copy of an app that FirebaseUI makes.
 *
 * @param {Resolver} resolver
 */
function takeOverResolver(resolver) {
  if (resolversTakenOver.has(resolver)) return;
  for (const [name, replacement] of Object.entries(REPLACEMENTS)) {
    const original = resolver[name];
    if (!original) throw new Error("gapura-firebase.js does not know this version of Firebase");
    resolver[name] = function (/** @type {Auth} */ auth, /** @type {unknown[]} */ ...args) {
      const origin = gapuraOrigin(auth);
      return origin
        ? replacement(auth, origin, original, args)
        : original.call(this, auth, ...args);
    };
  }
  resolversTakenOver.add(resolver);
}

/**
 * The SDK registers an operation once its popup is open, and unregisters it when it has settled or
 * a newer one has taken its place.
 *
 * @param {Auth} auth
 * @param {string} origin
 */
function eventManager(auth, origin) {
  /** @type {WeakMap<Operation, () => void>} */
  const stoppers = new WeakMap();
  return {
    /** @param {Operation} operation */
    registerConsumer(operation) {
      // At page load the SDK may ask for the outcome of a redirect. It waits until it is answered.
      if (operation.filter.includes("unknown")) operation.onAuthEvent(redirectEvent(origin));
      else stoppers.set(operation, followPopup(auth, origin, operation));
    },
    /** @param {Operation} operation */
    unregisterConsumer(operation) {
      stoppers.get(operation)?.();
    },
  };
}

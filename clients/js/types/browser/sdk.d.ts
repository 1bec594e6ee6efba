export type Auth = {
  name: string;
  config: {
    authDomain?: string;
  };
  currentUser: User | null;
  signOut: () => Promise<void>;
  onAuthStateChanged: (observer: (user: User | null) => void) => () => void;
  /**
   * Only in compat.
   */
  useEmulator?: (url: string, options: EmulatorOptions) => void;
};
export type EmulatorOptions = {
  disableWarnings: boolean;
};
export type User = {
  refreshToken: string;
  accessToken?: string | null;
};
export type Internals = {
  config: {
    apiKey: string;
    emulator?: {
      url: string;
    };
  };
  languageCode: string | null;
  persistenceManager: {
    persistence: {
      type: string;
    };
  };
  _initializationPromise: Promise<void> | null;
  /**
   * The modular `Auth` inside compat's.
   */
  _delegate?: Auth;
  _popupRedirectResolver?:
    | (Resolver & {
        browserResolver?: Resolver;
      })
    | null;
  _errorFactory: {
    create(code: string, data: object): Error;
  };
};
export type Resolver = Record<string, Function>;
export type Operation = {
  /**
   * The types of event that it takes.
   */
  filter: string[];
  eventId: string | null;
  authWindow?: {
    window: Pick<Window, "closed" | "close"> | null;
  } | null;
  onAuthEvent: (event: object) => void;
  onError: (error: Error) => void;
};
/**
 * What this module needs of the SDK's `Auth`, modular or from `firebase/compat`.
 * @typedef {object} Auth
 * @property {string} name
 * @property {{ authDomain?: string }} config
 * @property {User | null} currentUser
 * @property {() => Promise<void>} signOut
 * @property {(observer: (user: User | null) => void) => () => void} onAuthStateChanged
 * @property {(url: string, options: EmulatorOptions) => void} [useEmulator] Only in compat.
 */
/** @typedef {{ disableWarnings: boolean }} EmulatorOptions */
/** @typedef {{ refreshToken: string, accessToken?: string | null }} User */
/**
 * The parts of `Auth` that the SDK does not publish.
 * @typedef {object} Internals
 * @property {{ apiKey: string, emulator?: { url: string } }} config
 * @property {string | null} languageCode
 * @property {{ persistence: { type: string } }} persistenceManager
 * @property {Promise<void> | null} _initializationPromise
 * @property {Auth} [_delegate] The modular `Auth` inside compat's.
 * @property {(Resolver & { browserResolver?: Resolver }) | null} [_popupRedirectResolver]
 * @property {{ create(code: string, data: object): Error }} _errorFactory
 */
/** @typedef {Record<string, Function>} Resolver */
/**
 * A call such as `signInWithPopup` that waits for its outcome.
 * @typedef {object} Operation
 * @property {string[]} filter The types of event that it takes.
 * @property {string | null} eventId
 * @property {{ window: Pick<Window, "closed" | "close"> | null } | null} [authWindow]
 * @property {(event: object) => void} onAuthEvent
 * @property {(error: Error) => void} onError
 */
/**
 * The modular `Auth`, whichever kind is given.
 *
 * @param {Auth} auth
 */
export declare function internals(auth: Auth): Auth & Internals;
/**
 * Waits for the SDK's start. Before version 12 that can fail, though the SDK goes on working.
 *
 * @param {Auth} auth
 */
export declare function started(auth: Auth): Promise<void>;
/**
 * `currentUser` is null after a page load, until the SDK has asked the server about the stored user.
 *
 * @param {Auth} auth
 */
export declare function settledUser(auth: Auth): Promise<User | null>;
/** @param {string} url */
export declare function originOf(url: string): string;
/** @param {Auth} auth */
export declare function connectedOrigin(auth: Auth): string | undefined;
/**
 * The SDK opens no popup without an `authDomain`, though it does not use the value.
 *
 * @param {Auth} auth
 * @param {string} origin
 */
export declare function fillAuthDomain(auth: Auth, origin: string): void;
/**
 * @param {Auth} auth
 * @param {string} code
 */
export declare function sdkError(auth: Auth, code: string): Error;

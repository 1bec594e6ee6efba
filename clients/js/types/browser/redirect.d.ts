import type { Auth } from "./sdk.js";
export type Provider = {
  providerId: string;
  getScopes?: () => string[];
  getCustomParameters?: () => object;
};
export type Departure = {
  secret: string;
  type: string;
  eventId: string | null;
  /**
   * The page's own fragment.
   */
  hash: string;
  /**
   * Once the tab is back.
   */
  code?: string;
};
/**
 * @typedef {object} Provider
 * @property {string} providerId
 * @property {() => string[]} [getScopes]
 * @property {() => object} [getCustomParameters]
 */
/**
 * What a tab remembers while it is away. `sessionStorage` is first-party, so no browser blocks it.
 * @typedef {object} Departure
 * @property {string} secret
 * @property {string} type
 * @property {string | null} eventId
 * @property {string} hash The page's own fragment.
 * @property {string} [code] Once the tab is back.
 */
/**
 * @param {Auth} auth
 * @param {string} origin
 * @param {Provider} provider
 * @param {string} type
 * @param {string} [eventId]
 * @returns {Promise<never>}
 */
export declare function leave(
  auth: Auth,
  origin: string,
  provider: Provider,
  type: string,
  eventId?: string,
): Promise<never>;
/** At once, before a router reads the fragment as a route. */
export declare function takeCodeFromUrl(): void;
/** @param {string} origin */
export declare function redirectEvent(origin: string):
  | {
      type: string;
      eventId?: undefined;
      sessionId?: undefined;
      urlResponse?: undefined;
    }
  | {
      type: string;
      eventId: string | null;
      sessionId: string;
      urlResponse: string;
    };

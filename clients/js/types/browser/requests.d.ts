export declare const REQUEST_TIMEOUT_MS = 5000;
/**
 * @param {string} url
 * @param {object} body
 * @returns {Promise<{ done?: boolean } | null>} Null for any failure.
 */
export declare function post(
  url: string,
  body: object,
): Promise<{
  done?: boolean;
} | null>;
export declare function randomSecret(): string;

// What the requests to Gapura share.

export const REQUEST_TIMEOUT_MS = 5000;

/**
 * @param {string} url
 * @param {object} body
 * @returns {Promise<{ done?: boolean } | null>} Null for any failure.
 */
export async function post(url, body) {
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(), REQUEST_TIMEOUT_MS);
  try {
    // With no Content-Type there is no preflight. `keepalive` lets a logout outlive its page.
    const response = await fetch(url, {
      method: "POST",
      body: JSON.stringify(body),
      keepalive: true,
      signal: controller.signal,
    });
    return response.ok ? await response.json() : null;
  } catch {
    return null;
  } finally {
    clearTimeout(timer);
  }
}

export function randomSecret() {
  // Unlike `randomUUID`, this is there on plain-http pages too.
  const bytes = crypto.getRandomValues(new Uint8Array(32));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

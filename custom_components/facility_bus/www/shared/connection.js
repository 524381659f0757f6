// Talks to Home Assistant, also across a lost connection and a restart.

/** @import { Connection, Failure, Hass, Message } from "./types.js" */

const RETRY_MS = 2000;

/**
 * Subscribes now and after each reconnection, and returns what ends that.
 * After a restart the socket is back before the integration is, so a failure is retried.
 * @template T
 * @param {Connection} connection
 * @param {Message} message
 * @param {(message: T) => void} onMessage The first one after each loss must have it all.
 * @param {(failure: Failure) => void} onLost
 */
export function keepSubscribed(connection, message, onMessage, onLost) {
  /** @type {(() => Promise<void>) | undefined} */
  let unsubscribe;
  /** @type {number | undefined} */
  let retry;
  /** Tells the newest attempt from those that it has replaced. */
  let attempt = 0;

  function giveUpAttempt() {
    attempt += 1;
    clearTimeout(retry);
    unsubscribe = undefined;
  }

  async function subscribe() {
    giveUpAttempt();
    const own = attempt;
    /** @param {T} each */
    const pass = (each) => own === attempt && onMessage(each);
    try {
      const end = await connection.subscribeMessage(pass, message, { resubscribe: false });
      if (own === attempt) unsubscribe = end;
      else await end();
    } catch (failure) {
      if (own !== attempt) return;
      onLost(/** @type {Failure} */ (failure));
      retry = setTimeout(subscribe, RETRY_MS);
    }
  }

  function handleLoss() {
    giveUpAttempt();
    onLost({ code: "connection_lost" });
  }

  connection.addEventListener("ready", subscribe);
  connection.addEventListener("disconnected", handleLoss);
  if (connection.connected) subscribe();
  return () => {
    connection.removeEventListener("ready", subscribe);
    connection.removeEventListener("disconnected", handleLoss);
    // If the connection has just gone, so has the subscription.
    unsubscribe?.().catch(() => {});
    giveUpAttempt();
  };
}

/**
 * Returns why a command or an action failed, in the user's language.
 * @param {Hass} hass
 * @param {unknown} error
 */
export async function causeOf(hass, error) {
  const failure = /** @type {Failure & {error?: Failure}} */ (error ?? {});
  const { translation_domain: domain, translation_key: key } = failure;
  if (domain && key && hass.connection.connected) {
    const localize = await hass.loadBackendTranslation("exceptions", domain);
    const path = `component.${domain}.exceptions.${key}.message`;
    const text = localize(path, failure.translation_placeholders);
    if (text) return text;
  }
  return failure.message ?? hass.localize("ui.notification_toast.connection_lost");
}

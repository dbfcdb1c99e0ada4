// The state of the page, which its address holds so that reloading keeps it.

/** @typedef {[name: string, value: string]} Flag */

const OWN_KEYS = /** @type {const} */ (["trace", "read", "view", "target", "vary"]);
// Browsers ignore an address that changes too often.
const PAUSE_MS = 100;

const query = new URLSearchParams(location.search);

export const state = {
  trace: query.get("trace") ?? "",
  read: query.get("read") ?? "",
  view: query.get("view") ?? "",
  target: query.get("target") ?? "",
  vary: query.get("vary") ?? "",
  /** Each is the flags of a scenario, as a query. */
  pins: query.getAll("pin"),
  /** @type {Flag[]} */
  flags: [...query].filter(([key]) => key !== "pin" && !OWN_KEYS.some((own) => own === key)),
};

/**
 * A value for one class is NAME=F, and the name ends at the last "=".
 * @param {string} value
 */
function classPart(value) {
  return value.slice(0, value.lastIndexOf("=") + 1);
}

/**
 * @param {string} name
 * @param {string} prefix "NAME=" for one class
 */
export function getFlag(name, prefix = "") {
  const flag = state.flags.find(([own, value]) => own === name && classPart(value) === prefix);
  return flag?.[1].slice(prefix.length);
}

/**
 * @param {string} name
 * @param {string} value empty to take the flag away
 */
export function setFlag(name, value, prefix = "") {
  const place = state.flags.findIndex(([own, old]) => own === name && classPart(old) === prefix);
  const flags = /** @type {Flag[]} */ (value ? [[name, prefix + value]] : []);
  if (place < 0) state.flags.push(...flags);
  else state.flags.splice(place, 1, ...flags);
}

let pause = 0;
let isBehind = false;

export function saveAddress() {
  isBehind = pause !== 0;
  if (isBehind) return;
  const own = OWN_KEYS.filter((key) => state[key]).map((key) => [key, state[key]]);
  const pins = state.pins.map((pin) => ["pin", pin]);
  history.replaceState(null, "", `?${new URLSearchParams([...own, ...state.flags, ...pins])}`);
  pause = setTimeout(() => {
    pause = 0;
    if (isBehind) saveAddress();
  }, PAUSE_MS);
}

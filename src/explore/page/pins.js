// Scenarios that are kept side by side.

import { saveAddress, state } from "./address.js";
import { ask, cancel } from "./ask.js";
import { button, byId, make } from "./dom.js";

const MOST_PINS = 12;

export function pinScenario() {
  const pin = `${new URLSearchParams(state.flags)}`;
  state.pins = [...state.pins.filter((other) => other !== pin), pin].slice(-MOST_PINS);
}

/**
 * @param {() => void} onUse called when the state has become that of a pin
 * @param {() => void} onRemove
 */
export async function showPins(onUse, onRemove) {
  saveAddress();
  byId("pinned").hidden = state.pins.length === 0;
  if (state.pins.length === 0) return cancel("pins");
  const pins = state.pins;
  await ask("pins", pins.map((pin) => ["pin", pin]));
  const [heading, ...rows] = byId("pins").querySelectorAll("tr");
  heading.append(make("th", {}));
  rows.forEach((row, place) => {
    const use = () => {
      state.flags = [...new URLSearchParams(pins[place])];
      onUse();
    };
    const remove = () => {
      state.pins = state.pins.filter((pin) => pin !== pins[place]);
      onRemove();
    };
    row.append(make("td", {}, button("Show", use, "quiet"), button("Unpin", remove, "quiet")));
  });
}

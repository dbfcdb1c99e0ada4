// The sliders and lists that set a scenario. The program says which there are, and their stops.

import { getFlag, setFlag, state } from "./address.js";
import { byId, make } from "./dom.js";

/**
 * @typedef {object} Control
 * @property {string} flag
 * @property {string} label
 * @property {string[]} stops
 * @property {string} rest
 * @property {boolean} is_choice
 * @property {boolean} has_classes
 * @property {string[]} only_under
 */

/** @type {(() => void)[]} */
let painters = [];

/** Makes every control show the state. */
export function paintControls() {
  painters.forEach((paint) => paint());
}

/**
 * @param {Control[]} controls
 * @param {string[]} classes
 * @param {() => void} onChange
 */
export function buildControls(controls, classes, onChange) {
  painters = [];
  const rows = controls.map((control) =>
    control.is_choice ? choice(control, onChange) : slider(control, classes, onChange),
  );
  byId("controls").replaceChildren(...rows);
}

/**
 * @param {Control} control
 * @param {() => void} onChange
 */
function choice({ flag, label, stops, rest }, onChange) {
  const list = make("select", { id: flag });
  const row = make("div", { className: "control choice" }, make("label", { htmlFor: flag }, label), list);
  list.onchange = () => {
    setFlag(flag, list.value === rest ? "" : list.value);
    onChange();
  };
  list.append(...stops.map((stop) => new Option(stop)));
  painters.push(() => {
    const value = getFlag(flag) ?? rest;
    if (![...list.options].some((option) => option.value === value)) list.append(new Option(value));
    list.value = value;
    row.classList.toggle("changed", value !== rest);
  });
  return row;
}

/**
 * The stop for a value, or else the nearest of those in the same unit.
 * @param {string[]} stops
 * @param {string} value
 */
function placeOf(stops, value) {
  if (stops.includes(value)) return stops.indexOf(value);
  const unit = (/** @type {string} */ text) => text.replace(/^[\d.]+/, "");
  const gap = (/** @type {string} */ stop) =>
    stop && unit(stop) === unit(value) ? Math.abs(parseFloat(stop) - parseFloat(value)) : Infinity;
  return Math.max(0, stops.map(gap).indexOf(Math.min(...stops.map(gap))));
}

/**
 * A slider for the usual values, and a box for any other.
 * @param {Control} control
 * @param {string[]} classes
 * @param {() => void} onChange
 */
function slider({ flag, label, stops, rest, has_classes, only_under }, classes, onChange) {
  const box = make("input", { id: flag, placeholder: rest || "none", spellcheck: false });
  const range = make("input", { id: `${flag}-slider`, type: "range", max: `${stops.length - 1}`, ariaLabel: label });
  const row = make("div", { className: "control" }, make("label", { htmlFor: flag }, label), box, range);
  const ofClass = make("select", { id: `${flag}-class`, className: "of-class", ariaLabel: `${label} of which jobs` });
  if (has_classes && classes.length > 0) {
    ofClass.append(new Option("of all jobs", ""), ...classes.map((name) => new Option(`of ${name}`, `${name}=`)));
    row.append(ofClass);
  }
  const set = (/** @type {string} */ value) => {
    setFlag(flag, value === rest ? "" : value, ofClass.value);
    onChange();
  };
  range.oninput = () => set(stops[range.valueAsNumber]);
  box.onchange = () => set(box.value.trim());
  ofClass.onchange = paintControls;
  painters.push(() => {
    if (only_under.length > 0) {
      row.hidden = !only_under.includes(getFlag("discipline") ?? "");
      setFlag(flag, row.hidden ? "" : (getFlag(flag) ?? rest));
    }
    box.value = getFlag(flag, ofClass.value) ?? rest;
    range.valueAsNumber = placeOf(stops, box.value);
    range.ariaValueText = box.value || "none";
    row.classList.toggle("changed", state.flags.some(([name]) => name === flag));
  });
  return row;
}

// Joins the parts of the page. It computes no figure: the program sends each one ready to be shown.

import { getFlag, saveAddress, setFlag, state } from "./address.js";
import { Outdated, Refusal, ask, cancel, download, holders } from "./ask.js";
import { buildControls, paintControls } from "./controls.js";
import { button, byId, field, make } from "./dom.js";
import { pinScenario, showPins } from "./pins.js";
import { pause, rewind, setWalk } from "./steps.js";
import { watchTimeline } from "./timeline.js";
import { listTraces, offerTraces } from "./traces.js";

/** These come after the figures. Each has the place where its own error is shown. */
const LATER_PARTS = { charts: "timeline", curve: "curve", headroom: "headroom", steps: "says" };
/** While a slider moves, an answer gets this long to arrive before a newer request cancels it. */
const GRACE_MS = 80;

/** @type {import("./address.js").Flag[]} The flags of the command line. */
let startFlags = [];
/** @type {string[]} The times that the ends of a drag stand for. */
let windowStops = [];
let isOpen = false;
let grace = 0;
let isBehind = false;

/** @param {unknown} error */
function showProblem(error) {
  if (error instanceof Outdated) return;
  const take = (/** @type {string} */ flags) => button(flags, () => readWith(`${state.read} ${flags}`.trim()));
  const remedies = error instanceof Refusal ? error.remedies.map(take) : [];
  const message = error instanceof Error ? error.message : `${error}`;
  byId("problem").replaceChildren(message, make("div", { className: "buttons" }, ...remedies));
  byId("problem").hidden = false;
}

function clearProblem() {
  byId("problem").hidden = true;
  document.body.classList.remove("refused");
}

function layOut() {
  const view = state.view === "steps" ? "steps" : "what-if";
  for (const id of ["what-if", "steps"]) byId(id).hidden = !isOpen || id !== view;
  for (const id of ["views", "scenario", "answer", "reading"]) byId(id).hidden = !isOpen;
  for (const tab of byId("views").querySelectorAll("button")) tab.ariaPressed = `${tab.value === view}`;
  byId("welcome").hidden = state.trace !== "";
  byId("side").hidden = state.trace === "";
  // The verdict is of the whole trace, and the steps are of its first jobs.
  byId("verdict").hidden = view === "steps";
}

/**
 * @param {keyof typeof LATER_PARTS} part
 * @param {string[][]} more
 */
async function askLater(part, more = []) {
  const half = byId(part === "steps" ? "curves" : "tail").clientWidth;
  const widths = [["wide", `${byId("timeline").clientWidth}`], ["half", `${half}`]];
  try {
    return await ask(part, [...state.flags, ...widths, ...more]);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    byId(LATER_PARTS[part]).replaceChildren(make("span", { className: "trouble" }, error.message));
    if (part !== "steps") holders(part).forEach((holder) => holder.classList.remove("outdated"));
  }
}

async function showHeadroom() {
  if (!state.target) {
    holders("headroom")[0].classList.remove("outdated");
    return byId("headroom").replaceChildren(make("p", {}, "Give a target, to see how far the load can go before it is missed."));
  }
  await askLater("headroom", [["target", state.target], ["vary", field("vary").value]]);
}

/** One after another, so that each has the whole machine. */
async function showLaterParts() {
  if (state.view === "steps") {
    const walk = await askLater("steps");
    return walk && setWalk(walk);
  }
  windowStops = (await askLater("charts"))?.stops ?? [];
  await askLater("curve");
  await showHeadroom();
}

async function showFigures() {
  const { command, warnings } = await ask("figures", state.flags);
  clearProblem();
  byId("command").textContent = command;
  byId("warnings").replaceChildren(...warnings.map((/** @type {string} */ words) => make("li", {}, words)));
}

function endGrace() {
  clearTimeout(grace);
  grace = 0;
  if (isBehind) refresh();
}

/** Shows the state, and asks for all that follows from it. */
async function refresh() {
  paintControls();
  for (const end of ["from", "to"]) field(end).value = getFlag(end) ?? "";
  byId("whole-window").hidden = !getFlag("from") && !getFlag("to");
  saveAddress();
  windowStops = [];
  for (const part of Object.keys(LATER_PARTS)) cancel(part);
  for (const part of ["figures", ...Object.keys(LATER_PARTS)]) {
    holders(part).forEach((holder) => holder.classList.add("outdated"));
  }
  isBehind = grace !== 0;
  if (isBehind || !isOpen) return;
  grace = setTimeout(endGrace, GRACE_MS);
  try {
    await showFigures();
  } catch (error) {
    if (error instanceof Outdated) return;
    document.body.classList.add("refused");
    showProblem(error);
    return endGrace();
  }
  const isLatest = !isBehind;
  endGrace();
  if (isLatest) await showLaterParts().catch(showProblem);
}

function refreshPins() {
  showPins(refresh, refreshPins).catch((error) => {
    if (!(error instanceof Refusal)) return showProblem(error);
    const forget = button("Unpin all", () => {
      state.pins = [];
      refreshPins();
    });
    byId("pins").replaceChildren(make("span", { className: "trouble" }, error.message), forget);
  });
}

/** @param {boolean} isFresh whether the scenario is to be that of the command line */
async function openTrace(isFresh) {
  for (const part of ["figures", "pins", ...Object.keys(LATER_PARTS)]) cancel(part);
  isOpen = false;
  clearProblem();
  layOut();
  rewind();
  field("trace").value = state.trace;
  field("read").value = state.read;
  document.title = `${byId("trace").querySelector(":checked")?.textContent ?? ""} · lindley`;
  try {
    const { controls, classes, start, target } = await ask("controls", []);
    startFlags = start;
    if (isFresh) state.flags = [...start];
    buildControls(controls, classes, refresh);
    field("target").placeholder = target;
  } catch (error) {
    return showProblem(error);
  }
  field("target").value = state.target;
  field("vary").value = state.vary || "traffic";
  isOpen = true;
  layOut();
  refresh();
  refreshPins();
}

/** @param {string} flags */
function readWith(flags) {
  state.read = flags;
  openTrace(state.flags.length === 0);
}

/** @param {import("./traces.js").Entry} entry */
function chooseTrace({ key, read = "" }) {
  Object.assign(state, { trace: key, read, flags: [], pins: [], target: "" });
  openTrace(true);
}

/**
 * @param {string} from
 * @param {string} to
 */
function setWindow(from, to) {
  setFlag("from", from);
  setFlag("to", to);
  refresh();
}

for (const tab of byId("views").querySelectorAll("button")) {
  tab.onclick = () => {
    state.view = tab.value;
    pause();
    layOut();
    refresh();
  };
}
for (const end of ["from", "to"]) {
  field(end).onchange = () => setWindow(field("from").value.trim(), field("to").value.trim());
}
byId("whole-window").onclick = () => setWindow("", "");
watchTimeline((from, to) => {
  const stop = (/** @type {number} */ share) => windowStops[Math.round(share * (windowStops.length - 1))];
  if (windowStops.length === 0) return;
  setWindow(from > 0 ? stop(from) : (getFlag("from") ?? ""), to < 1 ? stop(to) : (getFlag("to") ?? ""));
});
field("read").onchange = () => readWith(field("read").value.trim());
byId("reset").onclick = () => {
  state.flags = [...startFlags];
  refresh();
};
byId("pin").onclick = () => {
  pinScenario();
  refreshPins();
};
byId("goal").onsubmit = (event) => {
  event.preventDefault();
  state.target = field("target").value ||= field("target").placeholder;
  state.vary = field("vary").value;
  saveAddress();
  showHeadroom().catch(showProblem);
};
field("vary").onchange = () => /** @type {HTMLFormElement} */ (byId("goal")).requestSubmit();
byId("copy").onclick = async () => {
  await navigator.clipboard.writeText(byId("command").textContent ?? "").catch(showProblem);
  byId("copy").textContent = "Copied";
  setTimeout(() => (byId("copy").textContent = "Copy the command"), 1500);
};
for (const name of ["report.html", "jobs.csv"]) {
  holders(name)[0].addEventListener("click", () => download(name).catch(showProblem));
}

// Charts are drawn for their width, so that their text keeps its size.
let drawnWidth = innerWidth;
let resizing = 0;
onresize = () => {
  clearTimeout(resizing);
  resizing = setTimeout(() => {
    if (innerWidth !== drawnWidth && isOpen) refresh();
    drawnWidth = innerWidth;
  }, 250);
};

async function start() {
  const [first] = await listTraces();
  offerTraces(chooseTrace, showProblem);
  if (state.trace) return openTrace(false);
  if (first.key === "given") return chooseTrace(first);
  layOut();
}

start().catch(showProblem);

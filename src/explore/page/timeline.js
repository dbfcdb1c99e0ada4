// Dragging over the timeline to narrow the window.

import { byId, dataRange, make } from "./dom.js";

/** A shorter drag, as a share of the window, is taken for a click. */
const LEAST_DRAG = 0.01;

/** @param {(from: number, to: number) => void} onDrag takes shares of the window that is shown */
export function watchTimeline(onDrag) {
  byId("timeline").onpointerdown = (down) => {
    const figure = down.target instanceof Element && down.target.closest("figure");
    if (!figure || down.button !== 0) return;
    const { left, right } = dataRange(figure);
    const shareAt = (/** @type {PointerEvent} */ event) => {
      const box = figure.getBoundingClientRect();
      const across = (event.clientX - box.left) / box.width;
      return Math.min(1, Math.max(0, (across - left) / (right - left)));
    };
    const ends = (/** @type {PointerEvent} */ event) => [shareAt(down), shareAt(event)].sort((a, b) => a - b);
    const brush = make("div", { className: "brush" });
    figure.setPointerCapture(down.pointerId);
    figure.onpointermove = (event) => {
      const [from, to] = ends(event);
      brush.style.left = `${100 * (left + from * (right - left))}%`;
      brush.style.width = `${100 * (to - from) * (right - left)}%`;
      figure.append(brush);
    };
    figure.onpointerup = (event) => {
      const [from, to] = ends(event);
      if (to - from >= LEAST_DRAG) onDrag(from, to);
    };
    figure.onlostpointercapture = () => {
      figure.onpointermove = null;
      figure.onpointerup = null;
      brush.remove();
    };
  };
}

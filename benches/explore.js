// Times the page of `lindley explore`, from a key on a slider to the new verdict on the screen.
// usage: node benches/explore.js TRACE     (run.py does that, after `npm ci` in tests/browser)

import { launch, serve, settled } from "../tests/browser/harness.js";

const MOVES = 5;
const server = await serve(process.argv[2]);
const browser = await launch();
try {
  const page = await browser.newPage();
  await page.goto(server.address);
  await settled(page);
  // Each move cuts the charts of the last short.
  for (const [slider, step] of [["scale-service", -1], ["servers", 1], ["traffic", 1]]) {
    const times = [];
    for (let move = 0; move < MOVES; move++) times.push(await page.evaluate(timeOneMove, [slider, step]));
    console.log(slider, times.sort((a, b) => a - b)[(MOVES - 1) / 2] / 1000);
  }
} finally {
  await browser.close();
  server.stop();
}

function timeOneMove([name, step]) {
  const slider = document.getElementById(`${name}-slider`);
  const start = performance.now();
  slider.valueAsNumber += step;
  slider.dispatchEvent(new Event("input"));
  return new Promise((done) => {
    const painted = () => requestAnimationFrame(() => done(performance.now() - start));
    new MutationObserver(painted).observe(document.getElementById("verdict"), { childList: true });
  });
}

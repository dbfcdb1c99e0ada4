// The page of `lindley explore`, used as a person would use it, and held to the command.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { launch, run, serve, settled } from "./harness.js";

let browser;
before(async () => (browser = await launch()));
after(() => browser.close());

/** A page on a server of its own. The test fails if a script does, or if anything is asked of another host. */
async function open(t, words, options = {}) {
  const server = await serve(...words);
  const page = await browser.newPage({ viewport: { width: 1300, height: 1100 }, ...options });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (line) => /Content Security Policy/.test(line.text()) && faults.push(line.text()));
  page.on("request", (request) => request.url().includes(new URL(server.address).host) || faults.push(request.url()));
  t.after(async () => {
    await page.close();
    server.stop();
    assert.deepEqual(faults, []);
  });
  await page.goto(server.address);
  await (words.length > 0 ? settled(page) : page.waitForSelector("#samples button"));
  return page;
}

async function type(page, id, value) {
  await page.fill(id, value);
  await page.press(id, "Enter");
  await settled(page);
}

async function drop(page, name, text) {
  const dataTransfer = await page.evaluateHandle(([name, text]) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], name));
    return transfer;
  }, [name, text]);
  await page.dispatchEvent("body", "drop", { dataTransfer });
  await page.waitForFunction((name) => document.title.startsWith(name), name);
  await settled(page);
}

const cells = (page, id) => page.$$eval(`${id} tr`, (rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));

/** Runs the command that the page shows, and expects its figures in the last column. `unit` is in seconds. */
async function agreesWithCommand(page, unit = 1) {
  const command = await page.textContent("#command");
  const { response, delay, in_queue, utilization, jobs } = JSON.parse(run(`${command} --format json`));
  const times = [response.mean, response.p95, response.p99, delay.mean].map((time) => time / unit);
  const expected = [...times, in_queue.mean, utilization, jobs.arrived, jobs.lost + jobs.abandoned];
  const rows = (await cells(page, "#figures")).slice(1);
  assert.equal(rows.length, expected.length);
  rows.forEach((row, place) => {
    const shown = parseFloat(row.at(-1).replace(",", ""));
    assert.ok(Math.abs(shown - expected[place]) <= 0.005 * expected[place], `${command}: ${row}`);
  });
  return command;
}

test("each control, moved by keyboard, gives the figures of the command", async (t) => {
  const page = await open(t, ["data/shop.csv"]);
  assert.equal(await agreesWithCommand(page), "lindley replay data/shop.csv");
  for (const [slider, keys, flags] of [
    ["traffic", ["ArrowRight", "ArrowRight"], "--traffic 1.1"],
    ["scale-service", ["ArrowRight"], "--scale-service 1.05"],
    ["servers", ["ArrowRight"], "--servers 2"],
    ["capacity", ["Home", "ArrowRight", "ArrowRight"], "--capacity 3"],
    ["patience", ["Home", "ArrowRight"], "--patience 0.2"],
  ]) {
    for (const key of keys) await page.press(`#${slider}-slider`, key);
    await settled(page);
    assert.ok((await agreesWithCommand(page)).endsWith(flags), flags);
  }
  await page.selectOption("#discipline", "rr");
  await settled(page);
  assert.match(await agreesWithCommand(page), /--discipline rr --quantum 1.5$/);
  await page.selectOption("#discipline", "sjf");
  await settled(page);
  const command = await agreesWithCommand(page);
  assert.match(await page.textContent("#verdict"), /mean response would fall from .* go unserved/);

  await page.waitForURL(/sjf/);
  await page.reload();
  await settled(page);
  assert.equal(await page.textContent("#command"), command);
  assert.equal(await page.inputValue("#capacity"), "3");
  await page.click("#reset");
  await settled(page);
  assert.equal(await page.textContent("#command"), "lindley replay data/shop.csv");
});

test("a log takes a factor for one class, and a drag narrows its window", async (t) => {
  const page = await open(t, ["data/access.log", "--class", "route", "--servers", "3"]);
  await page.selectOption("#scale-service-class", "/search=");
  await type(page, "#scale-service", "0.5");
  assert.match(await agreesWithCommand(page, 0.001), /--servers 3 --scale-service \/search=0.5$/);
  assert.deepEqual((await cells(page, "#figures"))[0], ["", "as logged", "what if"]);

  const chart = page.locator("#timeline figure").first();
  const box = await chart.boundingBox();
  const [left, right] = await chart.evaluate(({ dataset }) => [+dataset.left, +dataset.right]);
  const moveTo = (share) => page.mouse.move(box.x + box.width * (left + share * (right - left)), box.y + 100);
  await moveTo(0.25);
  await page.mouse.down();
  await moveTo(0.75);
  await page.mouse.up();
  await settled(page);
  const { window } = JSON.parse(run(`${await agreesWithCommand(page, 0.001)} --format json`));
  assert.ok(Math.abs(window.length - 50) < 1, "half of the log's 100 s");
  await page.click("#whole-window");
  await settled(page);
  assert.doesNotMatch(await page.textContent("#command"), /--from|--to/);
});

test("pins, headroom and downloads are those of the commands", async (t) => {
  const page = await open(t, ["data/ten_jobs.dat"]);
  assert.match(await page.textContent("#warnings"), /intensity is 1.08/);
  await page.click("#pin");
  await type(page, "#servers", "2");
  await page.click("#pin");
  await settled(page);
  // By hand: the delays add up to 267 on one server, and no job finds two servers busy.
  assert.deepEqual((await cells(page, "#pins")).slice(1).map((row) => row.slice(0, 2)), [
    ["fcfs on 1 server", "26.70"],
    ["fcfs on 2 servers", "0"],
  ]);
  await page.locator("#pins button", { hasText: "Show" }).first().click();
  await page.selectOption("#vary", "scale-service");
  await type(page, "#target", "delay.mean<=10");
  // A terminal breaks its lines elsewhere.
  const unbroken = (text) => text.replace(/\s/g, "");
  const sentence = unbroken(await page.textContent("#headroom .verdict"));
  const printed = unbroken(run("lindley headroom data/ten_jobs.dat --vary scale-service --target 'delay.mean<=10'"));
  assert.ok(sentence && printed.startsWith(sentence), sentence);
  assert.match(await page.textContent("#headroom"), /misses the target/);

  const download = async (name) => {
    const [file] = await Promise.all([page.waitForEvent("download"), page.click(`[data-part="${name}"]`)]);
    return readFileSync(await file.path(), "utf8");
  };
  assert.equal(await download("jobs.csv"), run("lindley replay data/ten_jobs.dat --per-job -"));
  assert.match(await download("report.html"), /lindley report data\/ten_jobs.dat -o report.html/);
});

test("the ten jobs can be stepped through, forward and back", async (t) => {
  const page = await open(t, []);
  await page.click("#samples button:has-text('ten_jobs')");
  await page.click("#views button[value=steps]");
  await settled(page);
  for (let step = 0; step < 5; step++) await page.click("#forward");
  assert.equal(await page.textContent("#says"), "At 58, job 2 starts its service, after waiting for 11.");
  assert.match(await page.textContent("#recurrence"), /d₂ = max\(0, c₁ − a₂\) = max\(0, 58 − 47\) = 11/);
  await page.click("#back");
  await page.click("#back");
  assert.deepEqual(await page.locator(".lane.queued .job, .seat .job").allTextContents(), ["2", "1"]);

  await page.click("#play");
  await page.waitForFunction(() => document.querySelector("#step").valueAsNumber > 4);
  await page.click("#play");
  assert.equal(await page.textContent("#play"), "Play");
  await page.press("#step", "End");
  // Leemis and Park, example 1.2.7.
  assert.deepEqual(await page.locator("#averages p").allTextContents(), [
    "l̄ = 614 / 376 = 1.633",
    "q̄ = 267 / 376 = 0.710",
    "x̄ = 347 / 376 = 0.923",
  ]);
  assert.equal(await page.locator(".job.done").count(), 10);
});

test("a bad file or setting shows the command's message, and the page goes on", async (t) => {
  const page = await open(t, []);
  await drop(page, "bad.csv", "arrival,service\n0,1\n1,x\n");
  assert.match(await page.textContent("#problem"), /bad.csv, line 3/);

  await drop(page, "dates.csv", "arrival,service_s\n01/02/2025 09:00:00,60\n02/03/2025 09:00:30,60\n");
  await page.click("#problem button");
  await settled(page);
  assert.match(await page.textContent("#command"), /dates.csv --time-format/);

  const markup = "<img src=x onerror=alert(1)>";
  await drop(page, "<b>.csv", `arrival,service,kind\n0,4,${markup}\n1,3,b\n`);
  await type(page, "#read", "--class kind");
  await page.selectOption("#traffic-class", `${markup}=`);
  await type(page, "#traffic", "2");
  assert.ok((await page.textContent("#verdict")).includes(markup));
  assert.equal(await page.locator("main img, main b, aside img").count(), 0);

  await type(page, "#servers", "many");
  assert.match(await page.textContent("#problem"), /--servers takes a number, not "many"/);
  await type(page, "#servers", "3");
  assert.ok(await page.isHidden("#problem"));
  assert.deepEqual((await cells(page, "#figures"))[4], ["mean delay d̄", "1.50", "0"]);
});

test("a narrow, dark window needs no scrolling sideways", async (t) => {
  const page = await open(t, ["data/rush.csv"], { viewport: { width: 360, height: 700 }, colorScheme: "dark" });
  await page.click("#pin");
  for (const view of ["what-if", "steps"]) {
    await page.click(`#views button[value=${view}]`);
    await settled(page);
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), view);
  }
  const ink = await page.$eval("#curves text", (text) => getComputedStyle(text).fill);
  assert.equal(ink, await page.$eval("body", (body) => getComputedStyle(body).color));
});

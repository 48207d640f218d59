// How long the lab's panels take to follow a slider: node bench/lab.mjs [SCENARIO...]
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { median } from "../dist/numeric/median.js";
import { launchBrowser } from "../scripts/launch-browser.mjs";

const MOVES = 15;
/** The selector that matches once each part is current. */
const STAGES = {
  ripple: "#ripple[aria-busy=false]",
  "numbers without the fit": "#errors:is(.lacks-fit, [aria-busy=false])",
  "figure without the fit": "#methods:is(.lacks-fit, [aria-busy=false])",
  "all numbers": "#errors[aria-busy=false]",
  "whole figure": "#methods[aria-busy=false]",
  "uncertainty table": "#uncertainty[aria-busy=false]",
};

/** Runs in the page: moves the length by one step, and times each stage. */
function move(stages) {
  const start = performance.now();
  const slider = document.querySelector("#sliders [type=range]");
  slider.stepUp();
  slider.dispatchEvent(new Event("input"));
  const reached = (selector) =>
    new Promise((resolve) => {
      const observer = new MutationObserver(() => {
        if (!document.querySelector(selector)) return;
        observer.disconnect();
        resolve(performance.now() - start);
      });
      observer.observe(document.getElementById("bench"), { attributes: true, subtree: true });
    });
  return Promise.all(Object.values(stages).map(reached));
}

const browser = await launchBrowser("chromium");
const session = await browser.target().createCDPSession();
async function cpuSeconds() {
  const { processInfo } = await session.send("SystemInfo.getProcessInfo");
  return processInfo.reduce((sum, { type, cpuTime }) => sum + (type === "renderer") * cpuTime, 0);
}

const folder = mkdtempSync(join(tmpdir(), "noisewave-"));
for (const scenario of process.argv.length > 2 ? process.argv.slice(2) : ["paper"]) {
  execFileSync(process.execPath, ["dist/cli/bin.js", "lab", scenario, "--out", folder]);
  const page = await browser.newPage();
  await page.goto(pathToFileURL(join(folder, "lab.html")).href);
  for (let count = 0; count < 5; count++) await page.evaluate(move, STAGES);
  const before = await cpuSeconds();
  const times = [];
  for (let count = 0; count < MOVES; count++) times.push(await page.evaluate(move, STAGES));
  const cpu = (1000 * ((await cpuSeconds()) - before)) / MOVES;
  const medians = Object.keys(STAGES).map(
    (id, at) => `${id} ${median(times.map((t) => t[at])).toFixed(0)} ms`,
  );
  console.log(`${scenario}: ${medians.join(", ")}; CPU of all threads ${cpu.toFixed(0)} ms a move`);
  await page.close();
}
await browser.close();
rmSync(folder, { recursive: true });

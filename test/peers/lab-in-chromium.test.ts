import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { noisewave, scratchFolder } from "../support/cli.js";
import { hasProgram, hasShared, PYTHON, shared } from "../support/peers.js";

let browser: Browser;

/** The test fails on any console message, dialog or request beyond the page itself. */
async function openLab(args, width = 1280) {
  const out = scratchFolder();
  expect(noisewave("lab", ...args, "--out", out).status).toBe(0);
  const url = pathToFileURL(join(out, "lab.html")).href;
  const page = await browser.newPage({ viewport: { width, height: 720 } });
  const events = [];
  for (const name of ["console", "pageerror", "dialog"]) {
    page.on(name, (event) => events.push(`${name}: ${event.text?.() ?? event}`));
  }
  page.on("request", (request) => {
    if (request.url() !== url && !request.url().startsWith("blob:")) events.push(request.url());
  });
  onTestFinished(async () => {
    await page.close();
    expect(events).toEqual([]);
  });
  await page.goto(url);
  await settled(page);
  return page;
}

const settled = (page) => page.waitForFunction(() => !document.querySelector("[aria-busy=true]"));

async function type(page, label, value) {
  await page.getByLabel(label, { exact: true }).fill(value);
  await page.keyboard.press("Enter");
  await settled(page);
}

async function downloaded(page, button, within = "body") {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.locator(within).getByRole("button", { name: button }).click(),
  ]);
  const path = join(scratchFolder(), download.suggestedFilename());
  await download.saveAs(path);
  return path;
}

async function unzipped(page, button) {
  const folder = scratchFolder();
  execFileSync(PYTHON, ["-m", "zipfile", "-e", await downloaded(page, button), folder]);
  return folder;
}

/** Node and the browser may differ in the last bits of a sine or a logarithm. */
function expectSameTable(path, expectedPath) {
  const [found, expected] = [path, expectedPath].map((file) =>
    readFileSync(file, "utf8").split(/[,\n]/),
  );
  const differs = (cell, index) =>
    cell !== expected[index] && !(Math.abs(cell - expected[index]) <= 1e-6 * (1 + Math.abs(cell)));
  expect(found).toHaveLength(expected.length);
  expect(found.filter(differs)).toEqual([]);
}

async function expectCommandLineErrors(page, ...args) {
  const out = scratchFolder();
  const { stdout } = noisewave("run", ...args, "--out", out);
  const words = (row) => row.trim().split(/\s+/);
  const printed = stdout.match(/^(envelope|three-line|fit) +\d.*$/gm).map(words);
  const shown = await page.locator("#errors tbody tr:not(:has([colspan]))").allInnerTexts();
  expect(shown.map(words)).toEqual(printed);
  return out;
}

describe.skipIf(!hasProgram("chromium"))("the lab, in Chromium", () => {
  beforeAll(async () => {
    const executablePath = execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
    browser = await chromium.launch({ executablePath });
  });
  afterAll(() => browser?.close());

  it("shows and downloads what the command line finds, after sliders have moved", async () => {
    const page = await openLab([]);
    await page.getByRole("slider", { name: "Length" }).focus();
    for (let count = 0; count < 12; count++) await page.keyboard.press("ArrowRight");
    await type(page, "Loss in dB/m", "2.5");
    const set = ["--set", "lines.0.length=92 mm", "--set", "lines.0.loss=2.5 dB/m"];
    const out = await expectCommandLineErrors(page, "paper", ...set);
    const scenario = await downloaded(page, "Download the scenario");
    expect(readFileSync(scenario, "utf8")).toContain("length: 92 mm # paper");
    await expectCommandLineErrors(page, scenario);
    const saved = await unzipped(page, "Download data and figures");
    expectSameTable(join(saved, "fit/noise-waves.csv"), join(out, "fit/noise-waves.csv"));
  });

  it("shows errors, refusals and oscillation in place of results", async () => {
    const page = await openLab(["line-loss"]);
    const text = await page.inputValue("#text");
    await page.fill("#text", text.replace("temperature: 7 K", "temperature: 7"));
    const line = text.slice(0, text.indexOf("temperature: 7 K")).split("\n").length;
    expect(await page.textContent("#gutter mark")).toContain(String(line));
    expect(await page.textContent("#bench-problem")).toContain("has no unit");
    expect(await page.locator("#bench svg, #errors td").count()).toBe(0);
    await type(page, "Temperature in K", "9");
    expect(await page.locator("#bench svg").count()).toBe(2);

    await page.selectOption("#preset", "unstable");
    await settled(page);
    expect(await page.textContent("#warnings")).toContain("would oscillate");
    await page.selectOption("#preset", "narrow-band");
    await settled(page);
    expect(await page.getByText("Does not apply").count()).toBe(3);
  });

  it("gives the noise temperature of a source on the Smith chart", async () => {
    const page = await openLab(["ideal"]);
    const out = scratchFolder();
    noisewave("model", "ideal", "--out", out);
    const noiseRow = readFileSync(join(out, "amplifier.s2p"), "utf8")
      .split("\n")
      .map((row) => row.trim().split(/\s+/).map(Number))
      .find((row) => row.length === 5 && [8, 8e9].includes(row[0]));
    const [, figure, magnitude, degrees, rn] = noiseRow;
    const [re, im] = [Math.cos, Math.sin].map(
      (part) => magnitude * part((degrees * Math.PI) / 180),
    );
    const tmin = 290 * (10 ** (figure / 10) - 1);
    const shownTe = async () => Number(/[\d.]+/.exec(await page.textContent(".headline"))[0]);

    // 30 + j40 Ω reflects j0.5.
    await type(page, "Resistance (Ω)", "30");
    await type(page, "Reactance (Ω)", "40");
    await page.fill("#smith-frequency", "8");
    await page.keyboard.press("Enter");
    const excess = (re ** 2 + (0.5 - im) ** 2) / 0.75 / ((1 + re) ** 2 + im ** 2);
    expect(await shownTe()).toBeCloseTo(tmin + 4 * 290 * rn * excess, 2);

    await page.locator("#smith-chart").press("Shift+ArrowDown");
    expect(await page.textContent("#smith-reading")).toContain("0.400 at 90.0°");
    const diamond = await page.locator("#smith-chart path[transform]").boundingBox();
    await page.mouse.click(diamond.x + diamond.width / 2, diamond.y + diamond.height / 2);
    expect(await shownTe()).toBeCloseTo(tmin, 2);
  });

  it("runs the command line's budget, and withdraws it when the scenario changes", async () => {
    const scenario = ["ideal", "--set", "bench.receiver.jitter=1 %"];
    const page = await openLab(scenario);
    await page.selectOption("#budget-method", "envelope");
    await page.fill("#budget-trials", "20");
    await page.click("#budget-run");
    const saved = await unzipped(page, "Download budget.zip");
    const out = scratchFolder();
    noisewave("budget", ...scenario, "--method", "envelope", "--trials", "20", "--out", out);
    const tables = readdirSync(out).filter((name) => name.endsWith(".csv"));
    expect(tables).not.toEqual([]);
    for (const name of tables) expectSameTable(join(saved, name), join(out, name));
    await type(page, "Jitter in %", "2");
    expect(await page.textContent("#budget-result")).toContain("has changed");
  });

  it("extracts a dropped folder, and names a file that is missing", async () => {
    const [data, out] = [scratchFolder(), scratchFolder()];
    noisewave("simulate", "line-loss", "--out", data);
    noisewave("extract", data, "--method", "envelope", "--out", out);
    const page = await openLab(["ideal"]);
    await page.selectOption("#extract-method", "envelope");
    const others = readdirSync(data).filter((name) => name !== "matched.csv");
    await page.setInputFiles(
      "#extract-files",
      others.map((name) => join(data, name)),
    );
    expect(await page.textContent("#extract-result .problem")).toContain("matched.csv: is missing");
    await page.setInputFiles("#extract-files", join(data, "matched.csv"));
    await page.getByRole("button", { name: "Download extraction.zip" }).waitFor();

    const session = await page.context().newCDPSession(page);
    const drag = { x: 300, y: 300, data: { items: [], files: [data], dragOperationsMask: 1 } };
    for (const type of ["dragEnter", "dragOver", "drop"]) {
      await session.send("Input.dispatchDragEvent", { type, ...drag });
    }
    await page.getByRole("heading", { name: /.\/measurement\.yaml/ }).waitFor();
    const saved = await unzipped(page, "Download extraction.zip");
    expectSameTable(join(saved, "noise-waves.csv"), join(out, "noise-waves.csv"));
    expect(await page.inputValue("#smith-set")).toBe("my measurement");
  });

  it("takes a Touchstone file and a chosen folder, saves a figure, and resets", async () => {
    const [data, model] = [scratchFolder(), scratchFolder()];
    noisewave("simulate", "line-loss", "--out", data);
    noisewave("model", "ideal", "--out", model);
    const page = await openLab(["ideal"]);
    const preset = await page.inputValue("#text");
    const text = `temperature: 7 K
sweep: { start: 5 GHz, stop: 15 GHz, points: 501 }
amplifier: { circuit: [touchstone: { file: amplifier.s2p }] }
lines: [{ name: short, length: 150 mm, loss: 1 dB/m }]
`;
    await page.fill("#text", text);
    expect(await page.textContent("#bench-problem")).toContain("amplifier.s2p");
    await page.setInputFiles("#touchstone", join(model, "amplifier.s2p"));
    await page.getByText("The circuit can now name").waitFor();
    await settled(page);
    writeFileSync(join(model, "mine.yaml"), text);
    await expectCommandLineErrors(page, join(model, "mine.yaml"));
    const figure = await downloaded(page, "SVG", "#ripple");
    expect(readFileSync(figure, "utf8")).toMatch(/^<svg .*>short</s);

    await page.click("#reset");
    expect(await page.inputValue("#text")).toBe(preset);
    await page.setInputFiles("#extract-folder", data);
    await page.getByRole("button", { name: "Download extraction.zip" }).waitFor();
  });

  it("keeps names as text, and fits 360 pixels", async () => {
    const name = "</script><script>alert(1)</script><!--<img src=x onerror=alert(1)>";
    const page = await openLab(["line-loss", "--set", `lines.0.name=${name}`], 360);
    expect(await page.inputValue("#line")).toBe(name);
    expect(await page.textContent("#ripple svg")).toContain("</script>");
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  });

  it.skipIf(!hasShared())("runs a Touchstone amplifier in another band", async () => {
    const scenario = shared("reference/bfu520.yaml");
    const page = await openLab([scenario]);
    await type(page, "Jitter in %", "0.3");
    await expectCommandLineErrors(page, scenario, "--set", "bench.receiver.jitter=0.3 %");
    expect(await page.isVisible("#no-transistor")).toBe(true);
  });
});

import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { BROWSERS, launchBrowser } from "../../scripts/launch-browser.mjs";
import { noisewave, scratchFolder } from "../support/cli.js";
import { openLab, until } from "../support/lab-page.js";
import { hasProgram, hasShared, shared } from "../support/peers.js";

const MANIFEST = "measurement.yaml";
const sets = (...settings) => settings.flatMap((setting) => ["--set", setting]);
const SMALL = ["line-loss", ...sets("sweep.points=201")];
const named = (label) => `[aria-label="${label}"]`;

const outputs = mkdtempSync(join(tmpdir(), "noisewave-"));
const runs = new Map();
afterAll(() => rmSync(outputs, { recursive: true, force: true }));

/** What a command writes and prints. It is run once for both browsers. */
function written(...args) {
  const key = JSON.stringify(args);
  if (!runs.has(key)) {
    const out = join(outputs, String(runs.size), "data");
    const { status, stdout, stderr } = noisewave(...args, "--out", out);
    expect(status, stderr).toBe(0);
    runs.set(key, { out, stdout });
  }
  return runs.get(key);
}

/** Node and the browser may differ in the last bits of a sine or a logarithm. */
function expectSameTable(name, ...folders) {
  const [found, expected] = folders.map((folder) =>
    readFileSync(join(folder, name), "utf8").split(/[,\n]/),
  );
  const differs = (cell, index) =>
    cell !== expected[index] && !(Math.abs(cell - expected[index]) <= 1e-6 * (1 + Math.abs(cell)));
  expect(found).toHaveLength(expected.length);
  expect(found.filter(differs)).toEqual([]);
}

async function expectCommandLineErrors(lab, ...args) {
  const { out, stdout } = written("run", ...args);
  const numbers = (text) => text.match(/\d+(\.\d+)?/g);
  const printed = stdout.match(/^(envelope|three-line|fit|per-frequency) +\d.*$/gm).map(numbers);
  const shown = await lab.page.$$eval("#errors tbody tr:not(:has([colspan]))", (rows) =>
    rows.map((row) => [...row.querySelectorAll("td")].map((cell) => cell.textContent).join(" ")),
  );
  expect(shown.map(numbers)).toEqual(printed);
  return out;
}

async function expectCommandLineExtraction(lab, ...args) {
  const saved = await lab.download("#extract-result button");
  expectSameTable("noise-waves.csv", saved, written("extract", ...args).out);
}

// A guard against hangs. A busy machine may take minutes over one test, or misplace a click.
describe.each(BROWSERS)("the lab, in %s", { timeout: 900_000, retry: 1 }, (name) => {
  const everywhere = it.skipIf(!hasProgram(name));
  const once = name === BROWSERS[0] ? everywhere : () => {};
  let browser: Awaited<ReturnType<typeof launchBrowser>>;
  beforeAll(async () => {
    if (hasProgram(name)) browser = await launchBrowser(name);
  });
  afterAll(() => browser?.close());

  everywhere("reads typed quantities, and shows what the command line finds", async () => {
    const lab = await openLab(browser, SMALL);
    const before = await lab.value("#text");
    const messageBeside = (label) => lab.text(`.slider:has(${named(label)}) .message`);
    await lab.enter(named("Temperature in K"), "4,2");
    expect(await messageBeside("Temperature in K")).toMatch(/“4,2” has a comma.* still 7 K/);
    await lab.enter(named("Length in mm"), "-5");
    expect(await messageBeside("Length in mm")).toContain("-5 mm");
    expect(await lab.value("#text")).toBe(before);

    await lab.type(named("Temperature in K"), "500 mK\n");
    await lab.type(named("Length in mm"), "0.1 m\n");
    await lab.type(named("Gain drift in dB"), "−0.1\n");
    await lab.page.focus(named("Length"));
    for (let count = 0; count < 3; count++) await lab.page.keyboard.press("ArrowRight");
    // Results that arrive move the page, and a click could then miss.
    await lab.settled();
    await lab.click("#correct-loss");
    expect(await lab.page.$eval("#correct-loss", (box) => box.checked)).toBe(true);
    expect((await lab.texts(".message")).join("")).toBe("");
    const changes = sets("temperature=0.5 K", "lines.0.length=103 mm", "bench.gain-drift=-0.1 dB");
    const out = await expectCommandLineErrors(lab, ...SMALL, ...changes, "--correct-loss");
    expectSameTable("envelope/noise-waves.csv", await lab.download("#save-run"), out);
  });

  everywhere("keeps edits and choices through Back, reload, other presets and Reset", async () => {
    const lab = await openLab(browser, SMALL);
    const [preset, original] = [await lab.value("#preset"), await lab.value("#text")];
    await lab.type(named("Length in mm"), "95\n");
    await lab.page.click("#tee");
    await lab.type("#smith-r", "20\n");
    await lab.type("#smith-frequency", "8000 MHz\n");
    await lab.type("#budget-trials", "7\n");
    await lab.select("#smith-set", "fit, simulated");
    await lab.select("#extract-method", "envelope");
    const state = async () => [await lab.controls(), await lab.texts("#errors td, .headline")];
    const edited = await state();

    await lab.leaveAndComeBack();
    expect(await state()).toEqual(edited);
    await lab.reload();
    expect(await state()).toEqual(edited);
    await lab.select("#preset", "narrow-band");
    await lab.select("#preset", `${preset} (edited)`);
    expect(await state()).toEqual(edited);
    await lab.click("#reset");
    expect(await lab.value("#text")).toBe(original);
    await lab.click("#restore");
    expect(await state()).toEqual(edited);

    await lab.edit("7 K", "7 Kk");
    expect(await lab.text("#bench-problem")).toContain("unit");
    await lab.edit("7 Kk", "7 K");
    expect(await state()).toEqual(edited);

    lab.write(...SMALL, ...sets("temperature=9 K"));
    await lab.reload();
    expect(await lab.value(named("Temperature in K"))).toBe("9");
  });

  everywhere("runs the command line's budget on a click that also ends an edit", async () => {
    const lab = await openLab(browser, SMALL);
    await lab.select("#budget-method", "envelope");
    await lab.click("#budget-correct-loss");
    await lab.enter("#budget-trials", "10");
    await lab.type(named("Jitter in %"), "1");
    await lab.page.click("#budget-run", { delay: 50 });
    expect(await lab.text("#budget-result")).not.toBe("");
    const saved = await lab.download("#budget-result button");
    const options = ["--method", "envelope", "--trials", "10", "--correct-loss"];
    const { out } = written("budget", ...SMALL, ...sets("bench.receiver.jitter=1 %"), ...options);
    const tables = readdirSync(out).filter((file) => file.endsWith(".csv"));
    expect(tables).not.toEqual([]);
    for (const table of tables) expectSameTable(table, saved, out);

    // The box's message goes when the edit ends, which moves the button.
    await lab.enter("#budget-trials", "1,000");
    await lab.type("#budget-trials", "5");
    await lab.page.click("#budget-run", { delay: 50 });
    expect(await lab.text("#budget-result")).toMatch(/Running|Download/);
    await lab.enter(named("Jitter in %"), "2");
    expect(await lab.text("#budget-result")).toContain("has changed");
  });

  everywhere(
    "extracts just the files that it lists, whatever was given before",

    async () => {
      // Two measurements with the same names, of which every file differs.
      const folders = [
        [],
        sets("temperature=9 K", "amplifier.transistors.inp.gm=140 mS", "lines.0.loss=2 dB/m"),
      ].map((changes) => written("simulate", ...SMALL, ...changes).out);
      const names = readdirSync(folders[0]).filter((file) => !/^\.|^truth/.test(file));
      const folderOf = (files) => {
        const origins = names.map((file) => folders.indexOf(new Map(files).get(file)));
        const folder = join(outputs, `mixed ${origins}`, "data");
        mkdirSync(folder, { recursive: true });
        for (const [file, from] of files) cpSync(join(from, file), join(folder, file));
        return folder;
      };
      const lab = await openLab(browser, SMALL);
      await lab.select("#extract-method", "envelope");
      /** The folder that each held file should be from. */
      let held = new Map();

      async function act([action, from, files]) {
        const given = files.map((file) => [file, from]);
        const rows = await lab.texts("#extract-held li:not(.missing) .path");
        const row = rows.find((path) => path.endsWith(files[0]));
        if (action === "folder") {
          await lab.choose("#extract-folder", folderOf(given));
          held = new Map(given);
        } else if (action === "files") {
          await lab.choose("#extract-files", ...files.map((file) => join(from, file)));
          held = new Map([...(files.includes(MANIFEST) && files.length > 1 ? [] : held), ...given]);
        } else if (row && action === "replace") {
          await lab.choose(named(`Replace ${row}`), join(from, files[0]));
          held.set(files[0], from);
        } else if (row) {
          await lab.click(named(`Remove ${row}`));
          held.delete(files[0]);
        }
        const listed = await lab.texts("#extract-held li:not(.missing) .path");
        expect(listed.map((path) => path.replace("data/", "")).sort()).toEqual(
          [...held.keys()].sort(),
        );
        const isWhole = held.size === names.length;
        expect(await lab.count("#extract-result button")).toBe(isWhole ? 1 : 0);
        expect((await lab.texts("#smith-set option")).includes("my measurement")).toBe(isWhole);
      }

      const some = fc.shuffledSubarray(names, { minLength: 1 });
      const step = fc.tuple(
        fc.constantFrom("folder", "files", "files", "replace", "remove"),
        fc.constantFrom(...folders),
        some,
      );
      const [a, b] = folders;
      const data = names.filter((file) => file !== MANIFEST);
      const corrected = [
        ["folder", a, names],
        ["files", b, ["matched.csv"]],
        ["files", b, [MANIFEST]],
      ];
      const second = [
        ["folder", a, names],
        ["folder", b, data],
      ];
      const generated = fc.sample(fc.array(step, { minLength: 5, maxLength: 7 }), {
        numRuns: 2,
        seed: 16,
      });
      for (const steps of [corrected, second, ...generated]) {
        for (const each of steps) await act(each);
        for (const file of names) if (!held.has(file)) await act(["files", a, [file]]);
        await expectCommandLineExtraction(lab, folderOf(held), "--method", "envelope");
      }
      await lab.leaveAndComeBack();
      expect(await lab.count("#extract-held li, #extract-result *")).toBe(0);
    },
  );

  once("takes a dropped folder and the options that its advice names", async () => {
    const [original, data] = [written("simulate", ...SMALL).out, scratchFolder()];
    cpSync(original, data, { recursive: true });
    const lab = await openLab(browser, SMALL);
    await lab.select("#extract-method", "envelope");
    const session = await lab.page.createCDPSession();
    await lab.page.evaluate(() => scrollTo(0, 0));
    const drag = { x: 300, y: 300, data: { items: [], files: [data], dragOperationsMask: 1 } };
    for (const type of ["dragEnter", "dragOver", "drop"]) {
      await session.send("Input.dispatchDragEvent", { type, ...drag });
    }
    await until(async () =>
      expect(await lab.report("#extract-result")).toContain("--correct-loss"),
    );
    expect(await lab.value("#smith-set")).toBe("my measurement");

    // What was read stays as it was read.
    rmSync(join(data, "matched.csv"));
    await lab.click("#extract-correct-loss");
    expect(await lab.report("#extract-result")).not.toContain("--correct-loss");
    await lab.type("#extract-exclude", "9 GHz..9.2 GHz");
    await lab.click(named("Remove matched.csv"));
    expect(await lab.text("#extract-result")).toContain("matched.csv is missing");
    await lab.click(named("Undo"));
    const options = ["--method", "envelope", "--correct-loss", "--exclude", "9GHz..9.2GHz"];
    await expectCommandLineExtraction(lab, original, ...options);
  });

  once("shows errors, refusals and oscillation in place of results", async () => {
    const lab = await openLab(browser, SMALL);
    const text = await lab.value("#text");
    await lab.edit("temperature: 7 K", "temperature: 7");
    const line = text.slice(0, text.indexOf("temperature: 7 K")).split("\n").length;
    expect(await lab.text("#gutter mark")).toContain(String(line));
    expect(await lab.text("#bench-problem")).toContain("has no unit");
    expect(await lab.count("#bench svg, #errors td")).toBe(0);
    await lab.enter(named("Temperature in K"), "9");
    expect(await lab.count("#bench svg")).toBe(2);

    await lab.select("#preset", "unstable");
    expect(await lab.text("#warnings")).toContain("oscillate");
    await lab.select("#preset", "narrow-band");
    expect((await lab.texts("#errors td")).join()).toContain("Does not apply");
  });

  once("opens on the paper's bench, and builds a tee, a pad and a switch there", async () => {
    const lab = await openLab(browser, []);
    expect(await lab.count("#introduction svg")).toBe(1);
    expect(await lab.count("details[open]")).toBe(0);
    expect(await lab.report("#uncertainty")).toMatch(/gain.drift/i);
    await lab.select("#line", "short-160");
    expect(await lab.text("#errors th small")).toBe("on short-80");
    await lab.page.click("#tee");
    await lab.page.click("#switch");
    await lab.enter(named("Pad in dB"), "1");
    expect(await lab.text("#bench-drawing")).toMatch(/160 mm.*pad.*stub/s);
    const changes = sets("lines.2.tee.stub=380 mm", "lines.2.cooldown=matched", "lines.2.pad=1 dB");
    await expectCommandLineErrors(lab, "paper", ...changes);
  });

  once("gives the noise temperature on an impedance, and on a source's file", async () => {
    const lab = await openLab(browser, SMALL);
    const model = written("model", ...SMALL).out;
    const noiseRow = readFileSync(join(model, "amplifier.s2p"), "utf8")
      .split("\n")
      .map((row) => row.trim().split(/\s+/).map(Number))
      .find((row) => row.length === 5 && row[0] === 8e9);
    const [, figure, magnitude, degrees, rn] = noiseRow;
    const [re, im] = [Math.cos, Math.sin].map(
      (part) => magnitude * part((degrees * Math.PI) / 180),
    );
    const tmin = 290 * (10 ** (figure / 10) - 1);
    const shownTe = async () => Number(/[\d.]+/.exec(await lab.text(".headline"))[0]);

    // 30 + j40 Ω reflects j0.5.
    const excess = (re ** 2 + (0.5 - im) ** 2) / 0.75 / ((1 + re) ** 2 + im ** 2);
    const te = tmin + 4 * 290 * rn * excess;
    await lab.type("#smith-r", "0.03 kohm\n");
    await lab.type("#smith-x", "40\n");
    await lab.enter("#smith-frequency", "8");
    expect(await shownTe()).toBeCloseTo(te, 2);
    await lab.page.focus("#smith-chart");
    await lab.page.keyboard.press("ArrowDown");
    expect(await lab.text("#smith-reading")).toContain("0.490 at 90.0°");
    await lab.click("#smith-chart path[transform]");
    expect(await shownTe()).toBeCloseTo(tmin, 2);

    const source = join(model, "mixer.s1p");
    const rows = [6, 7, 8, 9, 10].map((gigahertz) => `${gigahertz} 0.5 ${130 - 5 * gigahertz}\n`);
    writeFileSync(source, `# GHz S MA R 50\n${rows.join("")}`);
    await lab.choose("#smith-file", source);
    await lab.page.waitForSelector("#smith-result button");
    expect(await shownTe()).toBeCloseTo(te, 2);

    const data = written("simulate", ...SMALL, ...sets("bench.receiver.jitter=1 %")).out;
    await lab.choose("#extract-folder", data);
    const saved = await lab.download("#smith-result button");
    const { out } = written("mismatch", written("extract", data).out, "--source", source);
    const table = join(saved, "mismatch.csv");
    writeFileSync(table, readFileSync(table, "utf8").replaceAll("my measurement", "data"));
    expectSameTable("mismatch.csv", saved, out);
    await lab.click(named("Remove mixer.s1p"));
    expect(await lab.text("#smith-result")).toBe("");
  });

  once("packs an added Touchstone file into run.zip, which then runs by itself", async () => {
    const model = written("model", ...SMALL).out;
    const lab = await openLab(browser, SMALL);
    await lab.page.$eval("#text", (editor) => {
      editor.value = `temperature: 7 K
sweep: { start: 5 GHz, stop: 15 GHz, points: 301 }
amplifier: { circuit: [touchstone: { file: mine.s2p }] }
lines: [{ name: short, length: 150 mm, loss: 1 dB/m }]
`;
    });
    await lab.edit("mine", "amplifier");
    expect(await lab.text("#bench-problem")).toContain("amplifier.s2p: is missing");
    await lab.choose("#touchstone", join(model, "amplifier.s2p"));
    await lab.page.waitForSelector("#scenario-files li");
    await lab.reload();
    const saved = await lab.download("#save-run");
    await expectCommandLineErrors(lab, join(saved, "scenario.yaml"));
    expect(readFileSync(await lab.download("#ripple button"), "utf8")).toMatch(/^<svg .*>short</s);
    expect(readFileSync(await lab.download("#save-scenario"), "utf8")).toBe(
      await lab.value("#text"),
    );
    await lab.click(named("Remove amplifier.s2p"));
    expect(await lab.text("#bench-problem")).toContain("is missing");
  });

  once("keeps names as text, and fits 360 pixels", async () => {
    const markup = "</script><script>alert(1)</script><!--<img src=x onerror=alert(1)>";
    const scenario = [...SMALL, ...sets(`lines.0.name=${markup}`)];
    const lab = await openLab(browser, scenario, 360);
    expect(await lab.value("#line")).toBe(markup);
    expect(await lab.text("#ripple svg")).toContain("</script>");
    await lab.choose("#extract-folder", written("simulate", ...scenario).out);
    expect(await lab.report("#extract-result")).toContain("</script>");
    expect(await lab.page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  });

  if (hasShared()) {
    once("runs a Touchstone amplifier in another band, and other labs' measurements", async () => {
      const scenario = shared("reference/bfu520.yaml");
      const lab = await openLab(browser, [scenario]);
      await lab.enter(named("Jitter in %"), "0.3");
      await expectCommandLineErrors(lab, scenario, ...sets("bench.receiver.jitter=0.3 %"));
      const methods = { "cold-attenuator": "fit", "y-factor": "fit", tuner: "per-frequency" };
      for (const [kind, method] of Object.entries(methods)) {
        await lab.select("#extract-method", method);
        await lab.choose("#extract-folder", shared("reference/labs", kind));
        await expectCommandLineExtraction(lab, shared("reference/labs", kind), "--method", method);
      }
    });
  }
});

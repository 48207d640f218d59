// The figures of the extraction tutorial, from the tutorial's own measurement.
import { readFileSync } from "node:fs";
import {
  measurementFiles,
  outputFiles,
  parseMeasurement,
  runExtraction,
  simulate,
} from "../../dist/index.js";
import { loadScenario } from "../../dist/node/index.js";

export default async function draw() {
  const page = readFileSync("docs/tutorials/extract.md", "utf8");
  const [, setting] = page.match(/simulate paper --set "(.*?)"/);
  const files = measurementFiles(simulate(loadScenario("paper", { set: [setting] })).measurement);
  const manifest = [...page.matchAll(/<<END\n(.*?)^END/gms)].map(([, text]) => text).join("");
  const measurement = parseMeasurement(manifest, {
    readFile: (name) => ({ name, bytes: Buffer.from(files.get(name.replace("data/", ""))) }),
  });
  const figures = await outputFiles(runExtraction(measurement, "fit"));
  return new Map([
    ["extract-waves.svg", figures.get("figures/noise-waves.svg")],
    ["extract-uncertainty.svg", figures.get("figures/uncertainty.svg")],
  ]);
}

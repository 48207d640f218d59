// The README's ripple, and the figures of the mismatch tutorial, from the tutorial's own source.
import { readFileSync } from "node:fs";
import {
  modelAmplifier,
  outputFiles,
  parseTouchstone,
  runMismatch,
  runScenario,
} from "../../dist/index.js";
import { loadScenario } from "../../dist/node/index.js";

export default async function draw() {
  const run = runScenario(loadScenario("paper"), { methods: ["fit", "envelope"] });
  const lna = { ...run.results[0].estimate, name: "lna" };
  const { amplifier, temperature } = loadScenario("paper", {
    set: ["amplifier.transistors.inp.td=170 K", "amplifier.circuit.5.series.l=450 pH"],
  });
  const other = {
    ...modelAmplifier(amplifier, lna.frequencies, temperature),
    name: "amplifier.s2p",
  };
  const [, text] = readFileSync("docs/tutorials/mismatch.md", "utf8").match(/<<END\n(.*?)^END/ms);
  const source = { reflection: parseTouchstone(text, { file: "detector.s1p" }) };

  const [ofRun, alone, both] = await Promise.all(
    [run, runMismatch(lna, source), runMismatch([lna, other], source)].map(outputFiles),
  );
  return new Map([
    ["ripple.svg", ofRun.get("figures/ripple.svg")],
    ["mismatch-te.svg", alone.get("figures/te.svg")],
    ["mismatch-smith.svg", alone.get("figures/smith-chart.svg")],
    ["mismatch-difference.svg", both.get("figures/difference.svg")],
  ]);
}

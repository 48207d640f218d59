// The table of docs/drift.md: five sets of sources on the bench of `paper`, each with the fit.
//
//   npm run build && node bench/drift.mjs [TRIALS]
import { runBudget } from "../dist/index.js";
import { loadScenario } from "../dist/node/index.js";

const trials = Number(process.argv[2] ?? 1000);
const paper = await loadScenario("scenarios/paper.yaml");
const { lines: tee } = await loadScenario("scenarios/drift-free.yaml");
const [line] = paper.lines;
const load = { name: "load", length: 0, termination: 50 };

const SOURCES = {
  "One line": [line],
  "Three lines": paper.lines,
  "A line, and the same with a pad": [line, { ...line, name: "padded", pad: 3 }],
  "A tee": tee,
  "A switch": [line, load].map((each) => ({ ...each, cooldown: "switched" })),
};

for (const decibels of [0, 0.05, 0.15]) {
  const gainDrift = decibels && { ...paper.bench.gainDrift, normal: [0, decibels] };
  console.log(`\nDrift of ${decibels} dB rms, ${trials} trials`);
  for (const [name, lines] of Object.entries(SOURCES)) {
    const scenario = { ...paper, lines, bench: { ...paper.bench, gainDrift } };
    const { tb, tc } = runBudget(scenario, { method: "fit", trials, breakdown: false }).total
      .errors;
    console.log(
      `  ${name.padEnd(32)} Tb ${tb.rmsPercent.toFixed(2)} %, Tc ${tc.rmsPercent.toFixed(2)} %`,
    );
  }
}

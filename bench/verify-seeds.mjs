// How often `verify --strict` fails the fit, on each kind of source: node bench/verify-seeds.mjs [SEEDS]
import { runVerify } from "../dist/index.js";
import { loadScenario } from "../dist/node/index.js";
import { byUse } from "../dist/report/verify/verify-text.js";

const seeds = Number(process.argv[2] ?? 20);
const line = (name, more) =>
  `{ name: ${name}, length: 120 mm, velocity-factor: 0.77, loss: 1 dB/m, ${more} }`;
const load = (cooldown) =>
  `{ name: load, length: 0 mm, termination: 50 ohm, cooldown: ${cooldown} }`;
const lines = (...each) => `lines=[${each.join(", ")}]`;
const BENCHES = {
  "three lines": [],
  "a flawed line": [
    lines(
      line(
        "a",
        "impedance: 48 ohm, connector-reflection: 0.02, delay-error: { normal: [0 ps, 1 ps] }, length-error: { normal: [0 mm, 1 mm] }, temperature: { uniform: [6 K, 9 K] }",
      ),
    ),
    "bench.load={ cold: { uniform: [9 K, 11 K] }, hot: 40 K }",
  ],
  "a tee": [lines(line("a", "tee: { stub: 190 mm, capacitance: 20 fF, temperature: 7.2 K }"))],
  "a pad": [lines(line("a", "termination: short"), line("b", "pad: 3 dB"))],
  "a switch": [
    lines(line("a", "cooldown: one"), load("one")),
    "bench.switch={ loss: 0.4 dB, repeatability: 0.003 }",
  ],
  "a switch to the load": [
    lines(line("a", "cooldown: matched")),
    "bench.switch={ loss: { uniform: [0.2 dB, 0.6 dB] } }",
  ],
  "the quantum law": ["noise-law=callen-welton"],
};

for (const [name, set] of Object.entries(BENCHES)) {
  const scenario = loadScenario("paper", { set, warn() {} });
  const planned = Array.from({ length: seeds }, (_, seed) => ({
    ...scenario,
    name: `seed ${seed}`,
    seed,
  }));
  const { failed, cases } = await runVerify("fit", { strict: true, cases: planned });
  const used = Math.max(...cases.map((each) => byUse(each)[0]?.used ?? 0));
  console.log(
    `${name}: ${failed} of ${seeds} failed; at most ${Math.round(100 * used)} % of a tolerance was used`,
  );
  for (const each of cases)
    for (const cause of each.causes) console.log(`  ${each.name}: ${cause}`);
}

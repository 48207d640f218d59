import { simulate } from "../../dist/index.js";
import { centre, drawAll } from "../../dist/numeric/distribution.js";
import { fixed, percent, table } from "./markdown.mjs";
import { errorsOf, IDEAL, mean, shipped } from "./stand-in.mjs";

/** The paper's line has a |Γ| within this of 1 over most of the band, in dB. */
const PAPER_RETURN_LOSS = 0.4;
/** In per cent of Tb. A smaller offset would not show in a plot. */
const VISIBLE = 2;

function lossyLines() {
  const [lossless] = IDEAL.lines;
  const { loss, dielectricLoss, cooling } = drawAll(shipped("paper").lines[0], centre);
  const atLimit = { loss: PAPER_RETURN_LOSS / (2 * lossless.length), lossAt: IDEAL.sweep.stop };
  return [
    ["UT-141C-LL, cold as in `paper.yaml`", { ...lossless, loss, dielectricLoss, cooling }],
    ["UT-141C-LL, with its warm loss", { ...lossless, loss, dielectricLoss }],
    [`${PAPER_RETURN_LOSS} dB of return loss at 20 GHz`, { ...lossless, ...atLimit }],
  ];
}

function study([label, line]) {
  const bench = simulate({ ...IDEAL, lines: [line] });
  const { tb } = bench.truth.waves;
  const { re, im } = bench.measurement.sources[0].reflection.s11;
  const envelope = errorsOf(bench, "envelope");
  const offsets = envelope.trusted.map((row) => envelope.estimate.waves.tb[row] - tb[row]);
  const closedForm = envelope.trusted.map(
    (row) => (1 - re[row] ** 2 - im[row] ** 2) * (IDEAL.temperature - tb[row]),
  );
  return {
    label,
    envelope,
    offset: mean(offsets),
    upward: offsets.every((offset) => offset > 0),
    closedForm: mean(closedForm),
    corrected: errorsOf(bench, "envelope", { correctLoss: true }),
    fit: errorsOf(bench, "fit"),
  };
}

function verdictOf(results) {
  if (!results.some(({ envelope }) => envelope.tb > VISIBLE)) {
    return "**We differ**: loss gives too small an offset to see";
  }
  if (!results.every(({ upward }) => upward)) return "**We differ**: the error is no plain offset";
  return "Plausible, if their Tb lies above the model";
}

export function checkLoss() {
  const results = lossyLines().map(study);
  const kelvin = (value) => `${value > 0 ? "+" : ""}${fixed(value, 3)} K`;
  const [least, most] = [results[0], results.at(-1)];
  return {
    title: "Line loss",
    claim: "It may explain the offset of Tb from their model",
    finding: `It moves Tb by ${kelvin(least.offset)} to ${kelvin(most.offset)} (${percent(least.envelope.tb)} to ${percent(most.envelope.tb)})`,
    verdict: verdictOf(results),
    blocks: [
      `A lossy line at Ts sends noise of its own, and reflects less of Tb. The paper's equation (3) leaves both out, which adds (1 − |Γ|²)·(Ts − Tb) to Tb. The paper's line has a return loss under ${PAPER_RETURN_LOSS} dB over most of the band. The errors here are rms.`,
      table(
        [
          "Line",
          "Mean offset of Tb",
          "Closed form",
          "Tb",
          "Tc",
          "Tb with `--correct-loss`",
          "Tb by `fit`",
        ],
        results.map(({ label, offset, closedForm, envelope, corrected, fit }) => [
          label,
          kelvin(offset),
          kelvin(closedForm),
          ...[envelope.tb, envelope.tc, corrected.tb, fit.tb].map(percent),
        ]),
      ),
      `The paper's text gives neither the size nor the sign of its offset, so we cannot say that loss is the whole of it. Its Tb is below the line's ${IDEAL.temperature} K, so loss can only raise it. An offset that is downward, or well over ${kelvin(most.offset)}, needs another cause, such as gain drift.`,
    ],
  };
}

import { extract, simulate } from "../../dist/index.js";
import { median } from "../../dist/numeric/median.js";
import { designLineSet } from "../../dist/study/design/line-set.js";
import { fixed, method, percent, table } from "./markdown.mjs";
import { IDEAL, rms } from "./stand-in.mjs";

const JITTER = 0.005;
const TRIALS = 20;
const NOISY = { ...IDEAL, bench: { receiver: { jitter: JITTER } } };
/** The lines' Tns count as similar where they span less than this fraction of the ripple's 4·Tc. */
const SIMILAR = 0.1;

/** The error of Tb in per cent at each row of each trial, whether it is flagged or not. */
function rowErrors(lines, name) {
  return Array.from({ length: TRIALS }, (_, trial) => {
    const { measurement, truth } = simulate({ ...NOISY, lines, seed: trial });
    const { waves, flags } = extract(measurement, name);
    const typical = rms(truth.waves.tb);
    return flags.map((flag, row) => ({
      flag,
      taError: (100 * (waves.ta[row] - truth.waves.ta[row])) / typical,
      error: (100 * Math.abs(waves.tb[row] - truth.waves.tb[row])) / typical,
    }));
  }).flat();
}

function scatterOf(label, lines, name) {
  const rows = rowErrors(lines, name);
  const errorsWhere = (holds) => rows.filter(({ flag }) => holds(flag)).map(({ error }) => error);
  const singular = errorsWhere((flag) => flag === "ill-conditioned").filter(Number.isFinite);
  return {
    label,
    fromTa: rms(rows.map(({ taError }) => taError)),
    trusted: rms(errorsWhere((flag) => flag === "")),
    singularPercent: (100 * singular.length) / rows.length,
    singular: singular.length > 0 ? median(Float64Array.from(singular)) : undefined,
  };
}

/** How many of these frequencies have all three lines' Tns alike. */
function countSimilar(frequencies) {
  const { measurement, truth } = simulate(IDEAL);
  const views = extract(measurement, "three-line").sources;
  const { start, stop, points } = IDEAL.sweep;
  const { re, im } = truth.waves.correlation;
  return frequencies.filter((frequency) => {
    const row = Math.round(((points - 1) * (frequency - start)) / (stop - start));
    const values = views.map(({ tns }) => tns[row]);
    return Math.max(...values) - Math.min(...values) < SIMILAR * 4 * Math.hypot(re[row], im[row]);
  }).length;
}

function verdictOf(noisier, similar, singular) {
  if (noisier <= 1) return "**We differ**: it is no noisier";
  if (similar === singular) return "Agrees";
  return "Agrees that it is noisier. **We differ** on where: it is enough that two lines share a phase";
}

export function checkDispersion() {
  const designs = [3, 4].map((count) => designLineSet(NOISY, { cable: IDEAL.lines[0], count }));
  const { singularFrequencies: singular } = designs[0].own.curve;
  const spacing = `${fixed((singular.at(-1) - singular[0]) / (singular.length - 1) / 1e9, 2)} GHz`;
  const similar = countSimilar(singular);
  const named = (name, lines) =>
    `${method(name)}, ${lines
      .map(({ length }) => Number((1000 * length).toFixed(2)))
      .sort((a, b) => a - b)
      .join(", ")} mm`;
  const results = [
    ["envelope", IDEAL.lines.slice(0, 1)],
    ["three-line", IDEAL.lines],
    ...designs.map(({ cuts }) => ["three-line", cuts.map(({ line }) => line)]),
  ].map(([name, lines]) => scatterOf(named(name, lines), lines, name));
  const noisier = results[1].trusted / results[0].trusted;
  return {
    title: "The three-line method's dispersion",
    claim: "It is noisier, most of all where the three Tns are similar",
    finding: `${fixed(noisier, 0)} times the error of \`envelope\` in Tb, and singular every ${spacing}`,
    verdict: verdictOf(noisier, similar, singular.length),
    blocks: [
      `The equations are singular wherever two lines have the same phase. The paper's lines have ${singular.length} such frequencies in the band, ${spacing} apart. At ${similar} of them the three Tns are similar, within ${100 * SIMILAR} % of the ripple's height. At the other ${singular.length - similar} they are not, and the equations fail all the same.`,
      `The table is for ${100 * JITTER} % of jitter on each reading, over ${TRIALS} trials. Its last two rows are the lines that [\`noisewave design\`](design.md) finds.`,
      table(
        [
          "Method and lines",
          "Tb rms, unflagged frequencies",
          "Frequencies flagged `ill-conditioned`",
          "Median error of Tb in those",
        ],
        results.map(({ label, trusted, singularPercent, singular: error }) => [
          label,
          percent(trusted),
          percent(singularPercent),
          error === undefined ? "–" : percent(error),
        ]),
      ),
      `\`three-line\` solves each frequency alone, while \`envelope\` averages over many. The scatter of Ta from the matched load, here ${percent(results[1].fromTa)} of Tb, therefore goes straight into Tb with any lines.`,
    ],
  };
}

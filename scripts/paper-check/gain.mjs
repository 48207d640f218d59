import { complex } from "../../dist/numeric/complex.js";
import { runBudget } from "../../dist/study/budget/run-budget.js";
import { fixed, percent, table } from "./markdown.mjs";
import { alteredAmplifier, IDEAL, mean, modelOn, shipped } from "./stand-in.mjs";

/** The paper's amplifier has more than this, in dB. */
const PAPER_GAIN = 30;
/** In per cent, rms, on each of Ta, Tb and Tc. */
const NEGLIGIBLE = 1;
const SEARCH = { low: 20, high: 60, halvings: 9 };
const SHOWN_GAINS = [20, PAPER_GAIN, 40];

const { noiseTemperature, bandwidth, integrationTime, averages } = shipped("paper").bench.receiver;
const RECEIVER = { noiseTemperature, bandwidth, integrationTime, averages };

/** The share of the receiver's noise that stays in the readings. */
const CASES = [
  { label: "not subtracted", left: 1 },
  { label: "subtracted to 1 %", left: 0.01 },
  { label: "subtracted exactly", left: 0 },
];

/** The errors of `envelope` in Ta, Tb and Tc, with S21 scaled to this mean gain. */
function errorsAt(model, gainDb, receiver) {
  const { re, im } = model.s21;
  const own = mean(re.map((_, row) => 20 * Math.log10(Math.hypot(re[row], im[row]))));
  const factor = 10 ** ((gainDb - own) / 20);
  const scenario = {
    ...IDEAL,
    amplifier: alteredAmplifier(model, { s21: complex(factor), s12: complex(1 / factor) }),
    lines: IDEAL.lines.slice(0, 1),
    bench: { receiver },
  };
  const { total } = runBudget(scenario, { method: "envelope", trials: 20, breakdown: false });
  return [total.errors.ta, total.errors.tb, total.errors.tc].map(({ rmsPercent }) => rmsPercent);
}

/** What the receiver's noise adds, in quadrature, to the errors of a receiver that has none. */
function prepareAdded(model) {
  const floor = errorsAt(model, PAPER_GAIN, { ...RECEIVER, noiseTemperature: 0 });
  return (gainDb, left) =>
    errorsAt(model, gainDb, { ...RECEIVER, noiseTemperatureError: -left * noiseTemperature }).map(
      (error, at) => Math.sqrt(Math.max(error ** 2 - floor[at] ** 2, 0)),
    );
}

function gainNeeded(added, left) {
  const isEnough = (gain) => added(gain, left).every((error) => error < NEGLIGIBLE);
  let { low, high } = SEARCH;
  if (isEnough(low) || !isEnough(high)) {
    throw new Error(`the gain needed is not between ${low} and ${high} dB; widen SEARCH`);
  }
  for (let halving = 0; halving < SEARCH.halvings; halving++) {
    const middle = (low + high) / 2;
    if (isEnough(middle)) high = middle;
    else low = middle;
  }
  return high;
}

function verdictOf([raw, calibrated]) {
  if (raw <= PAPER_GAIN) return "Agrees";
  if (calibrated <= PAPER_GAIN) return "Agrees only where the receiver's noise is subtracted";
  return `**We differ**: ${PAPER_GAIN} dB is too little for our receiver`;
}

export function checkGain() {
  const added = prepareAdded(modelOn(IDEAL.sweep));
  const needed = CASES.map(({ left }) => gainNeeded(added, left));
  const decibels = (gain) => `${fixed(gain, 1)} dB`;
  return {
    title: "The receiver's noise",
    claim: `The gain must make it negligible. Theirs is over ${PAPER_GAIN} dB`,
    finding: `Under ${NEGLIGIBLE} % needs ${decibels(needed[0])}, or ${decibels(needed[1])} once it is ${CASES[1].label}`,
    verdict: verdictOf(needed),
    blocks: [
      `The paper gives no figure for its receiver. Ours is assumed to have ${noiseTemperature} K, and to average ${averages} readings of ${integrationTime * 1e3} ms in ${bandwidth / 1e6} MHz. The amplifier's S21 is scaled to each mean gain. The table has what the receiver's noise adds, in quadrature, to the rms errors of \`envelope\` in Ta, Tb and Tc, and “negligible” is taken as under ${NEGLIGIBLE} % in all three.`,
      table(
        ["The receiver's noise is", ...SHOWN_GAINS.map((gain) => `At ${gain} dB`), "Gain needed"],
        CASES.map(({ label, left }, at) => [
          label,
          ...SHOWN_GAINS.map((gain) => added(gain, left).map(percent).join(", ")),
          decibels(needed[at]),
        ]),
      ),
      "What is not subtracted adds its temperature over G to Ta. It is in the line's readings too, so most of it cancels in Tb. An exact subtraction leaves the receiver's share of the radiometer's scatter, which more averaging lessens.",
    ],
  };
}

import { MethodRefusal, simulate } from "../../dist/index.js";
import { toDegrees, wrapAngle } from "../../dist/numeric/angle.js";
import { polar } from "../../dist/numeric/complex.js";
import { fixed, method, percent, table } from "./markdown.mjs";
import {
  alteredAmplifier,
  errorsOf,
  FIGURE_TITLES,
  FIGURES,
  IDEAL,
  METHODS,
  modelOn,
  worstOf,
} from "./stand-in.mjs";

const REFLECTION = 10 ** (-15 / 20);
const CLAIM = { tb: 10, tc: 5 };
const WAYS = { receiver: "through the receiver", s21: "as \\|S21\\|²" };

/** There is no noise, so fewer points give the same errors sooner. */
const SWEEP = { ...IDEAL.sweep, points: 401 };
const MIDDLE = (SWEEP.start + SWEEP.stop) / 2;
const DELAY_STEP = 40e-12;
/** The fine steps reach past the round trip of the longest line. */
const FINE_DELAYS = Array.from({ length: 46 }, (_, step) => step * DELAY_STEP);
const LONG_DELAYS = [3.1e-9, 5e-9, 10e-9];
const PHASES = Array.from({ length: 4 }, (_, step) => (step * Math.PI) / 2);
const REFINEMENTS = 3;

/** `phase` is that of ΓL in the middle of the band. Turning ΓL is the same as turning the output. */
function benchAt(model, gainFrom, { delay, phase }, name) {
  const turn = phase + 2 * Math.PI * MIDDLE * delay;
  const half = polar(1, turn / 2);
  return simulate({
    ...IDEAL,
    sweep: SWEEP,
    amplifier: alteredAmplifier(model, { s21: half, s12: half, s22: polar(1, turn) }),
    lines: name === "three-line" ? IDEAL.lines : IDEAL.lines.slice(0, 1),
    bench: { gainFrom, receiver: { reflection: REFLECTION, delay } },
  });
}

const highest = (cases, key) => cases.reduce((top, each) => (each[key] > top[key] ? each : top));

/** Every case that was tried: a grid, and then ever finer steps about each figure's worst. */
function scan(model, gainFrom, name) {
  const cases = new Map();
  const attempt = (delay, phase) => {
    const key = `${Math.round(delay * 1e13)} ${Math.round(toDegrees(wrapAngle(phase)))}`;
    if (delay < 0 || cases.has(key)) return;
    try {
      const bench = benchAt(model, gainFrom, { delay, phase }, name);
      const { estimate: _, trusted: __, ...errors } = errorsOf(bench, name);
      cases.set(key, { delay, phase, ...errors });
    } catch (error) {
      if (!(error instanceof MethodRefusal)) throw error;
      cases.set(key, { delay, phase, unflagged: 0, tb: 0, tc: 0, tbPeak: 0, tcPeak: 0 });
    }
  };
  for (const delay of [...FINE_DELAYS, ...LONG_DELAYS]) {
    for (const phase of PHASES) attempt(delay, phase);
  }
  for (let level = 1; level <= REFINEMENTS; level++) {
    for (const key of FIGURES) {
      const { delay, phase } = highest([...cases.values()], key);
      for (const sign of [-1, 1]) {
        attempt(delay + (sign * DELAY_STEP) / 2 ** level, phase);
        attempt(delay, phase + (sign * PHASES[1]) / 2 ** level);
      }
    }
  }
  return { gainFrom, name, cases: [...cases.values()] };
}

/** The paper's figure may be an rms or a peak, so anything between the two agrees with it. */
function differenceIn(worst, key, name) {
  if (worst[key] > CLAIM[key]) return [`our error in ${name} is larger`];
  return worst[`${key}Peak`] < CLAIM[key] ? [`our error in ${name} is smaller`] : [];
}

function verdictOf({ gainFrom, cases }) {
  const worst = worstOf(cases);
  const differences = [...differenceIn(worst, "tb", "Tb"), ...differenceIn(worst, "tc", "Tc")];
  if (differences.length === 0) return `Agrees with G ${WAYS[gainFrom]}`;
  return `**We differ** with G ${WAYS[gainFrom]}: ${differences.join(", and ")}`;
}

function rowOf({ gainFrom, name, cases }) {
  const worst = worstOf(cases);
  const { delay, phase } = highest(cases, "tb");
  const far = worstOf(cases.filter((each) => each.delay >= LONG_DELAYS[0]));
  return [
    WAYS[gainFrom],
    method(name),
    ...FIGURES.map((key) => percent(worst[key])),
    `${fixed(delay * 1e9, 2)} ns, ${fixed(toDegrees(wrapAngle(phase)), 0)}°`,
    `${percent(far.tb)}, ${percent(far.tc)}`,
    `${Math.floor(Math.min(...cases.map(({ unflagged }) => unflagged)))} %`,
  ];
}

export function checkMismatch() {
  const model = modelOn(SWEEP);
  const scans = Object.keys(WAYS).flatMap((way) => METHODS.map((name) => scan(model, way, name)));
  const envelopes = scans.filter(({ name }) => name === "envelope");
  const stated = envelopes.map(({ gainFrom, cases }) => {
    const { tb, tbPeak, tc, tcPeak } = worstOf(cases);
    return `With G ${WAYS[gainFrom]}: ${percent(tb)} and ${percent(tc)} rms, ${percent(tbPeak)} and ${percent(tcPeak)} peak`;
  });
  return {
    title: "The receiver's reflection",
    claim: `−15 dB gives about ${CLAIM.tb} % in Tb and ${CLAIM.tc} % in Tc`,
    finding: stated.join(". "),
    verdict: envelopes.map(verdictOf).join(". "),
    blocks: [
      "ΓL moves the amplifier's input reflection away from S11, and sets up a standing wave at its output. Where G is read through the same receiver, as the paper's variable-temperature load gives it, the standing wave is in G too and cancels. Where G is taken as |S21|², it stays. The paper does not say which its estimate assumes.",
      `|ΓL| is −15 dB. Its round trip is scanned from 0 to ${fixed(FINE_DELAYS.at(-1) * 1e9, 1)} ns in steps of ${fixed(DELAY_STEP * 1e12, 0)} ps, and at ${LONG_DELAYS.map((delay) => fixed(delay * 1e9, 1)).join(", ")} ns, with ${PHASES.length} phases at each. The steps are then halved ${REFINEMENTS} times about each worst case. Phases are those at ${MIDDLE / 1e9} GHz, and each figure is at its own worst.`,
      table(
        [
          "G",
          "Method",
          ...FIGURE_TITLES,
          "Worst Tb rms at",
          "Tb, Tc rms at the long delays",
          "Fewest frequencies unflagged",
        ],
        scans.map(rowOf),
      ),
      "The verdict is on `envelope` at its worst case. It agrees where the paper's figure lies between our rms and our peak.",
    ],
  };
}

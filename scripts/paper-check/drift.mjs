import { simulate } from "../../dist/index.js";
import { method, percent, table } from "./markdown.mjs";
import { errorsOf, FIGURE_TITLES, FIGURES, IDEAL, METHODS, rms, worstOf } from "./stand-in.mjs";

const DRIFT_DB = 0.15;
const CLAIM = { tb: 10, tc: 5 };

/** The ideal measurement with each line's cooldown drifted up or down, by the bits of `signs`. */
function drifted({ measurement, truth }, signs) {
  const sources = measurement.sources.map(({ noise, ...source }, line) => {
    const factor = 10 ** (((signs >> line) & 1 ? -DRIFT_DB : DRIFT_DB) / 10);
    return { ...source, noise: { ...noise, power: noise.power.map((power) => factor * power) } };
  });
  return { truth, measurement: { ...measurement, sources } };
}

function verdictOf({ tb, tc, tbPeak, tcPeak }) {
  if (tb >= CLAIM.tb || tc >= CLAIM.tc) return "**We differ**: our error is larger";
  if (tbPeak < CLAIM.tb && tcPeak < CLAIM.tc) return "Agrees";
  return "Agrees in rms; the peak is larger";
}

export function checkDrift() {
  const ideal = simulate(IDEAL);
  const worst = METHODS.map((name) => {
    const corners = Array.from({ length: name === "three-line" ? 8 : 2 }, (_, signs) => signs);
    return worstOf(corners.map((signs) => errorsOf(drifted(ideal, signs), name)));
  });
  const [envelope] = worst;
  const { ta, tb } = ideal.truth.waves;
  const { trusted } = errorsOf(ideal, "envelope");
  const d = 10 ** (DRIFT_DB / 10) - 1;
  const closedForm =
    (100 * d * rms(trusted.map((row) => ta[row] + tb[row]))) / rms(trusted.map((row) => tb[row]));
  return {
    title: "Gain drift",
    claim: `${DRIFT_DB} dB gives under ${CLAIM.tb} % in Tb and ${CLAIM.tc} % in Tc`,
    finding: `${percent(envelope.tb)} and ${percent(envelope.tc)} rms`,
    verdict: verdictOf(envelope),
    blocks: [
      `The gain in each line's cooldown is ${DRIFT_DB} dB above or below that in the matched load's. The table has the worst choice of signs.`,
      table(
        ["Method", ...FIGURE_TITLES],
        worst.map((errors, at) => [
          method(METHODS[at]),
          ...FIGURES.map((key) => percent(errors[key])),
        ]),
      ),
      `With one line, a gain that is too high by a factor 1 + d adds d·(Ta + Tb) to Tb and d·Tc to Tc, which here is ${percent(closedForm)} and ${percent(100 * d)} rms. One line's data cannot reveal it. With three lines, each cooldown drifts by itself, and the noise amplification magnifies the differences.`,
    ],
  };
}

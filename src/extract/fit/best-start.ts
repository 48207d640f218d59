import { masked, mean, rms } from "../../numeric/sums.js";
import { meanDelay } from "../../rf/delay.js";
import { sourceProblem } from "./problems.js";
import type { Readings } from "./readings.js";
import { startFit } from "./refine-fit.js";
import { lossRipples, withSteadyLoss } from "./steady-loss.js";
import type { Fit, Spans } from "./types.js";

/** The measured |Γ| is overruled only where that explains this share of the residuals' variance. */
const LEAST_GAIN = 0.005;

/** A first fit, and the readings as it took them. */
export interface Start {
  readonly readings: Readings;
  readonly fit: Fit;
}

const errorOf = ({ residuals, noise }: Fit): number =>
  mean(residuals.map((own, trace) => rms(masked(own, noise[trace].kept))));

/** The residuals' variance beyond their white noise, which any smoothing of |Γ| would lower. */
const structureOf = ({ residuals, noise }: Fit): number =>
  mean(
    noise.map(
      ({ kept, white }, at) => rms(masked(residuals[at], kept)) ** 2 - mean(masked(white, kept)),
    ),
  );

/** Settles what the later passes cannot, by trying it each way. */
export function bestStart(readings: Readings, spans: Spans): Start {
  const measured = { readings, fit: bestTurn(readings, spans) };
  return readings.unknowns === "waves" ? bestLoss(measured, spans) : measured;
}

/** A line at the amplifier's input may turn C faster than the splines can follow, but S11 with it. */
function bestTurn(readings: Readings, spans: Spans): Fit {
  const { band, sources } = readings;
  const plain = startFit(sourceProblem(readings, 0), spans);
  const delay = meanDelay(sources[0].frequencies, sources[0].s11);
  if ((delay - plain.problem.delay) * (band.stop - band.start) < 1) return plain;
  const turned = startFit(sourceProblem(readings, delay), spans);
  return errorOf(turned) < errorOf(plain) ? turned : plain;
}

/** A ripple of |Γ| may be real, as a lossy connector's is. The noise shows it, at twice the delay. */
function bestLoss(measured: Start, spans: Spans): Start {
  const sources = measured.readings.sources.map((source) =>
    lossRipples(source, source.delay)
      ? { ...source, reflection: withSteadyLoss(source, source.delay), steadied: true }
      : source,
  );
  if (!sources.some(({ steadied }) => steadied)) return measured;
  const readings = { ...measured.readings, sources };
  const fit = bestTurn(readings, spans);
  const gain = structureOf(measured.fit) - structureOf(fit);
  return gain > LEAST_GAIN * errorOf(measured.fit) ** 2 ? { readings, fit } : measured;
}

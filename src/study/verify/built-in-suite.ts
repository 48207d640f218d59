import { SPEED_OF_LIGHT } from "../../rf/constants.js";
import type { BenchSettings, Sweep } from "../../virtual-instruments/types.js";
import { SUITE_AMPLIFIERS, type SuiteAmplifier } from "./suite-amplifiers.js";
import type { ExtractorKind, VerifyCase } from "./types.js";
import { withLinesFor } from "./with-lines-for.js";

/** So many that even a plain method, such as one that joins the peaks, has little error of its own. */
const CYCLES = 36;
const VELOCITY_FACTOR = 0.77;

interface Errors {
  readonly bench?: BenchSettings;
  /** The line's round trip at the top of the band, in dB. */
  readonly lossDb?: number;
}

/** Each of about the size that the paper reports, or that a careful lab has. */
function errorsIn({ start, stop }: Sweep): Record<string, Errors> {
  // Well away from the line's own delay, at which one line cannot tell the two ripples apart.
  const mismatch = { reflection: 0.18, delay: (2.8 * CYCLES) / (stop - start) };
  const alone = {
    "line-loss": { lossDb: 0.25 },
    "gain-drift": { bench: { gainDrift: 0.15 } },
    "receiver-mismatch": { bench: { receiver: mismatch } },
    jitter: { bench: { receiver: { jitter: 0.003 } } },
    "trace-noise": { bench: { vna: { traceNoise: 0.002 } } },
    calibration: { bench: { vna: { standards: { loadReflection: 0.005 } } } },
    connectors: { bench: { connectorRepeatability: 0.003 } },
    "load-sensor": { bench: { controller: { sensorError: 0.05 } } },
  };
  const bench = {
    ...alone["gain-drift"].bench,
    ...alone.connectors.bench,
    ...alone["load-sensor"].bench,
    receiver: { ...mismatch, ...alone.jitter.bench.receiver },
    vna: { ...alone["trace-noise"].bench.vna, ...alone.calibration.bench.vna },
  };
  return { ideal: {}, ...alone, "all-errors": { ...alone["line-loss"], bench } };
}

function casesOf(amplifier: SuiteAmplifier, seed: number, only?: readonly string[]): VerifyCase[] {
  const { sweep, temperature } = amplifier;
  const length = (CYCLES * VELOCITY_FACTOR * SPEED_OF_LIGHT) / (2 * (sweep.stop - sweep.start));
  const line = { name: "line-1", length, velocityFactor: VELOCITY_FACTOR, lossAt: sweep.stop };
  const cold = temperature > 77 ? 77 : temperature + 3;
  const load = { cold, hot: 4 * cold };
  return Object.entries(errorsIn(sweep))
    .filter(([errors]) => only?.includes(errors) ?? true)
    .map(([errors, { bench, lossDb = 0 }]) => {
      const name = `${amplifier.name}-${errors}`;
      const lines = [{ ...line, loss: lossDb / (2 * length) }];
      return { name, scenario: { ...amplifier, name, seed, lines, bench: { ...bench, load } } };
    });
}

/** One amplifier with each error alone, and every amplifier with none and with all. */
export function builtInSuite(kind: ExtractorKind = {}, seed = 1): VerifyCase[] {
  const [first, ...others] = SUITE_AMPLIFIERS;
  const cases = [
    ...casesOf(first, seed),
    ...others.flatMap((amplifier) =>
      casesOf(amplifier, seed, ["ideal", "line-loss", "all-errors"]),
    ),
  ];
  return withLinesFor(cases, kind);
}

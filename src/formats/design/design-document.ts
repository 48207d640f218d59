import type {
  Design,
  LineSetDesign,
  OneLineDesign,
  Prediction,
  RangeEnd,
} from "../../study/design/types.js";
import { cutRecord } from "./design-files.js";

function predictionDocument({ trials, errors, trustedShare }: Prediction): object {
  return {
    trials,
    ...(errors && {
      tb: { rms_percent: errors.tbPercent },
      tc: { rms_percent: errors.tcPercent },
      phi_c: { rms_deg: errors.phiCDegrees },
    }),
    unflagged_percent: 100 * trustedShare,
  };
}

function oneLineDocument({ shortest, longest, ripplePeriod }: OneLineDesign): object {
  const end = ({ length, limit, reason }: RangeEnd): object => ({
    length_m: length,
    limit,
    reason,
  });
  return {
    range: { shortest: end(shortest), longest: end(longest) },
    tns_ripple_period_hz: ripplePeriod,
  };
}

function lineSetDocument({ nominal, withinTolerance, own }: LineSetDesign): object {
  return {
    worst_noise_gain: nominal.worst,
    worst_noise_gain_within_tolerance: withinTolerance.worst,
    blind_frequencies_hz: nominal.blindFrequencies,
    scenario_lines: own && {
      worst_noise_gain: own.curve.worst,
      blind_frequencies_hz: own.curve.blindFrequencies,
      predicted: predictionDocument(own.prediction),
    },
  };
}

/** What `design --json` prints. JSON writes an unbounded gain as null. */
export function designDocument(design: Design): object {
  const { scenario, method, cuts, prediction, notes, warnings } = design;
  return {
    name: scenario.name,
    method,
    lengths_m: cuts.map(({ length }) => length),
    terminations: cuts.map(({ line }) => line.termination ?? "short"),
    lines: cuts.map(cutRecord),
    ...(design.method === "three-line" ? lineSetDocument(design) : oneLineDocument(design)),
    predicted: predictionDocument(prediction),
    notes,
    warnings,
  };
}

import type { LengthPrediction, Prediction } from "./types.js";

/** In per cent. A drift of only 0.01 dB gives this much, so far less is not worth a longer line. */
export const NEGLIGIBLE_ERROR = 0.3;

/** The rms of the three errors, in per cent. An error of 0.01 rad in φc moves C as 1 % in Tc does. */
export function combinedError({ errors }: Prediction): number {
  if (!errors) return Infinity;
  const { tbPercent, tcPercent, phiCDegrees } = errors;
  return Math.hypot(tbPercent, tcPercent, (100 * Math.PI * phiCDegrees) / 180) / Math.sqrt(3);
}

/** An envelope always loses its edges, and a far longer line is not worth the last few rows. */
const AMPLE_SHARE = 0.9;

/** What a length is judged by. It rises as rows are flagged, so that flagging is no way to win. */
export function costOf(prediction: Prediction): number {
  const kept = Math.min(prediction.trustedShare / AMPLE_SHARE, 1);
  return Math.hypot(combinedError(prediction), NEGLIGIBLE_ERROR) / kept;
}

/** A length counts only if it keeps this share of the rows that the most trusted length keeps. */
const LEAST_KEPT = 0.8;

export function isUsable(prediction: Prediction, curve: readonly LengthPrediction[]): boolean {
  const most = Math.max(...curve.map(({ trustedShare }) => trustedShare));
  return prediction.errors !== undefined && prediction.trustedShare >= LEAST_KEPT * most;
}

import type { LengthPrediction, PredictedErrors, Prediction } from "./types.js";

/**
 * Brings a curve of few trials to the level that many trials give at one of its lengths. All lengths
 * share their draws, and so their luck. That is taken out of as much of each error as that length
 * has too, which leaves what a longer or shorter line adds.
 */
export function levelCurve(
  curve: readonly LengthPrediction[],
  { errors: rough }: Prediction,
  { errors: close }: Prediction,
): readonly LengthPrediction[] {
  if (!rough || !close) return curve;
  return curve.map((point) => {
    const { errors } = point;
    if (!errors) return point;
    const levelled = (key: keyof PredictedErrors): number => {
      const shared = Math.min(errors[key], rough[key]);
      const share = shared / rough[key] || 0;
      return Math.sqrt(errors[key] ** 2 - shared ** 2 + (share * close[key]) ** 2);
    };
    return {
      ...point,
      errors: {
        tbPercent: levelled("tbPercent"),
        tcPercent: levelled("tcPercent"),
        phiCDegrees: levelled("phiCDegrees"),
      },
    };
  });
}

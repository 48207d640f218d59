export const toDegrees = (radians: number): number => (radians * 180) / Math.PI;
export const toRadians = (degrees: number): number => (degrees * Math.PI) / 180;

/** The same angle between −π and π. */
export function wrapAngle(radians: number): number {
  return radians - 2 * Math.PI * Math.round(radians / (2 * Math.PI));
}

/** `Math.atan2`, to 1e-13. For a small angle the series is four times as fast. */
export function angleOf(im: number, re: number): number {
  if (!(8 * Math.abs(im) < re)) return Math.atan2(im, re);
  const t = im / re;
  const s = t * t;
  const tail = 1 / 7 - s * (1 / 9 - s * (1 / 11 - s * (1 / 13)));
  return t * (1 - s * (1 / 3 - s * (1 / 5 - s * tail)));
}

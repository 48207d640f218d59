/** The value of χ² that is as rare as so many standard deviations (Wilson and Hilferty 1931). */
export function chiSquareQuantile(freedom: number, deviations: number): number {
  const spread = 2 / (9 * freedom);
  return freedom * (1 - spread + deviations * Math.sqrt(spread)) ** 3;
}

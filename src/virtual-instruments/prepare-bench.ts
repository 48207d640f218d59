import { assembleBench } from "./bench.js";
import type { Scenario, Trial } from "./types.js";

/**
 * The bench, ready to make any trial's cooldowns. A trial depends only on the seed and its number.
 * The bench reuses its arrays, so a trial holds only until the next call. A trial in which the
 * measured gain is not positive throws MethodRefusal.
 */
export function prepareBench(scenario: Scenario): (trial: number) => Trial {
  const run = assembleBench(scenario);
  return (trial) => run(trial).trial;
}

import { createRandom } from "../../numeric/random.js";
import { Annealer, type Found, type LengthSearch } from "./annealer.js";
import type { Stub } from "./propagation.js";

/** The search ends after this much work, counted in lines at one frequency, so that it repeats. */
const WORK = 8e7;
/** Or sooner, once this many runs have ended within `SAME` of the best. */
const AGREEING_RUNS = 12;
const SAME = 1.003;

/** The lines with the least worst noise gain, by simulated annealing from many starts. */
export function searchLengths(search: LengthSearch, onProgress?: (share: number) => void): Stub[] {
  const annealer = new Annealer(search, WORK / 4);
  const results: Found[] = [];
  for (let run = 0; annealer.work < WORK; run++) {
    results.push(annealer.run(createRandom(1, "design", run)));
    results.sort((a, b) => a.cost - b.cost);
    onProgress?.(Math.min(annealer.work / WORK, 1));
    if (results[AGREEING_RUNS - 1]?.cost <= SAME * results[0].cost) break;
  }
  const { stubs } = annealer.polish(results[0], createRandom(1, "design"));
  return stubs.toSorted((a, b) => a.length - b.length);
}

import { noiseAmplification } from "../../extract/noise-amplification.js";
import { type ComplexArray, complexArray } from "../../numeric/complex-array.js";
import { nepersPerMetre, type Stub } from "./propagation.js";

/** Past half a turn each way, a line can take any phase. */
const WIDEST_SLACK = Math.PI;
const MOST_PASSES = 4;
/** A step within the tolerance reuses the other lines' reflections, so it costs this much less. */
const WORK_OF_A_STEP = 0.15;

/** The noise gain at one frequency, with each line's length at its worst within the tolerance. */
export class GainProbe {
  /** What it has done so far, counted in lines at one frequency. */
  work = 0;
  readonly #nominal: ComplexArray;
  readonly #reflections: ComplexArray;

  /** The tolerance is tried in steps of at most `phaseStep` radians. */
  constructor(
    count: number,
    readonly tolerance = 0,
    readonly phaseStep = Math.PI / 12,
  ) {
    this.#nominal = complexArray(count);
    this.#reflections = complexArray(count);
  }

  /** It may stop early with any gain above `enough`. */
  at(stubs: readonly Stub[], frequency: number, enough = Infinity): number {
    const { re, im } = this.#nominal;
    for (let line = 0; line < stubs.length; line++) {
      const { propagation, length, open } = stubs[line];
      const size = (open ? 1 : -1) * Math.exp(-length * nepersPerMetre(propagation, frequency));
      const phase = -2 * Math.PI * frequency * propagation.delay * length;
      re[line] = size * Math.cos(phase);
      im[line] = size * Math.sin(phase);
    }
    this.work += stubs.length;
    let worst = noiseAmplification(this.#nominal);
    if (this.tolerance === 0) return worst;

    this.#reflections.re.set(re);
    this.#reflections.im.set(im);
    for (let pass = 0, before = 0; pass < MOST_PASSES && worst > before; pass++) {
      before = worst;
      for (let line = 0; line < stubs.length && worst <= enough; line++) {
        worst = this.#worsen(stubs[line], line, frequency, worst);
      }
    }
    return worst;
  }

  /** Moves one line to its worst phase, with the others held. */
  #worsen({ propagation, length }: Stub, line: number, frequency: number, gain: number): number {
    const radiansPerMetre = 2 * Math.PI * frequency * propagation.delay;
    const lag = Math.min(radiansPerMetre * this.tolerance, WIDEST_SLACK);
    const lead = Math.min(lag, radiansPerMetre * length);
    const steps = Math.ceil((lag + lead) / this.phaseStep);
    const { re, im } = this.#reflections;
    this.work += WORK_OF_A_STEP * (steps + 1) * re.length;
    let [worst, worstRe, worstIm] = [gain, re[line], im[line]];
    for (let step = 0; step <= steps; step++) {
      const turn = lead - ((lag + lead) * step) / steps;
      const cos = Math.cos(turn);
      const sin = Math.sin(turn);
      re[line] = this.#nominal.re[line] * cos - this.#nominal.im[line] * sin;
      im[line] = this.#nominal.re[line] * sin + this.#nominal.im[line] * cos;
      const here = noiseAmplification(this.#reflections);
      if (here > worst) [worst, worstRe, worstIm] = [here, re[line], im[line]];
    }
    re[line] = worstRe;
    im[line] = worstIm;
    return worst;
  }
}

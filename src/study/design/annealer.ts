import type { Band } from "../../extract/types.js";
import { linspace } from "../../numeric/linspace.js";
import type { Random } from "../../numeric/random.js";
import { turnsAcross } from "./gain-curve.js";
import { GainProbe } from "./gain-probe.js";
import { peaksBetween } from "./peaks-between.js";
import type { Propagation, Stub } from "./propagation.js";

export interface LengthSearch {
  readonly band: Band;
  readonly propagation: Propagation;
  readonly count: number;
  readonly minLength: number;
  readonly maxLength: number;
  readonly tolerance: number;
  readonly allowOpen: boolean;
}

const POINTS_PER_TURN = 12;
const SECTIONS = 12;
/** No line is tried whose phase has made more turns than this by the top of the band. */
const MOST_TURNS = 300;
const MOVES_PER_LINE = 700;
/** The share by which a move may typically raise the cost, at the start and at the end of a run. */
const HEAT = { first: 0.3, last: 0.001 };
/** Of sets that are otherwise alike, the shorter is easier to make and loses less. */
const COST_OF_REACH = 0.002;
/** Stands for an infinite gain, so that a run can walk out of it. */
const BLIND = 1e30;

export interface Found {
  readonly stubs: readonly Stub[];
  readonly cost: number;
}

/** Simulated annealing of a set of lines. A run may be cut short at `workPerRun`. */
export class Annealer {
  readonly #probe: GainProbe;
  /** The length that turns once at the top of the band. */
  readonly #turn: number;
  /** How much longer than the first line another may be. */
  readonly #reach: number;
  /** Lengths are whole multiples of this, so that the cutting sheet is exact. */
  readonly #grain: number;
  /** Where the last set failed, and so where the next is likely to. */
  #suspect: number;

  constructor(
    readonly search: LengthSearch,
    readonly workPerRun: number,
  ) {
    const { band, propagation, count, minLength, maxLength, tolerance } = search;
    this.#probe = new GainProbe(count, tolerance);
    this.#turn = 1 / (band.stop * propagation.delay);
    // Lines must part at the bottom of the band, and each further line may use one more turn.
    const turns = Math.min(Math.max(band.stop / band.start, count), MOST_TURNS);
    this.#grain = 10 ** Math.floor(Math.log10(this.#turn / 500));
    const useful = Math.ceil((turns * this.#turn) / this.#grain) * this.#grain;
    this.#reach = Math.min(useful, maxLength - minLength);
    this.#suspect = band.start;
  }

  get work(): number {
    return this.#probe.work;
  }

  run(random: Random): Found {
    const { propagation, count, minLength, allowOpen } = this.search;
    const least = Math.min(this.#turn / 2, this.#reach);
    const spread = least * (this.#reach / least || 1) ** random.uniform();
    // Only the phases between the lines matter, so the first is a short of the least length.
    const stubs = Array.from({ length: count }, (_, line) => ({
      propagation,
      length: line === 0 ? minLength : this.#allowed(minLength + spread * random.uniform()),
      open: line > 0 && allowOpen && random.uniform() < 0.5,
    }));
    return this.#anneal({ stubs, cost: this.#cost(stubs, Infinity) }, HEAT.first, random);
  }

  polish(found: Found, random: Random): Found {
    return this.#anneal(found, HEAT.last, random);
  }

  #anneal(start: Found, firstHeat: number, random: Random): Found {
    const moves = MOVES_PER_LINE * (this.search.count - 1);
    const workBefore = this.work;
    let [current, best] = [start, start];
    for (let move = 0, done = 0; done < 1; move++) {
      done = Math.max(move / moves, (this.work - workBefore) / this.workPerRun);
      const heat = firstHeat * (HEAT.last / HEAT.first) ** done;
      const bearable = current.cost * random.uniform() ** -heat;
      const stubs = this.#moved(current.stubs, random);
      const cost = this.#cost(stubs, bearable);
      if (cost <= bearable) current = { stubs, cost };
      if (current.cost < best.cost) best = current;
    }
    return best;
  }

  /** One line goes anywhere, or one or all take a step of any size, or all stretch together. */
  #moved(stubs: readonly Stub[], random: Random): Stub[] {
    const { minLength, allowOpen } = this.search;
    const chosen = 1 + Math.floor(random.uniform() * (stubs.length - 1));
    const kind = random.uniform();
    const step = (this.#turn / 3) * 0.002 ** random.uniform();
    const spread = Math.max(...stubs.map(({ length }) => length)) - minLength + this.#turn / 2;
    const stretch = 1 + (step * random.normal()) / spread;
    return stubs.map((stub, line) => {
      const at = (length: number): Stub => ({ ...stub, length: this.#allowed(length) });
      if (line === 0) return stub;
      if (kind < 0.15) return at(minLength + (stub.length - minLength) * stretch);
      if (kind < 0.45) return at(stub.length + step * random.normal());
      if (line !== chosen) return stub;
      if (kind < 0.7) return at(stub.length + step * random.normal());
      const open = allowOpen && random.uniform() < 0.5;
      return { ...at(minLength + 1.5 * spread * random.uniform()), open };
    });
  }

  #allowed(length: number): number {
    const { minLength } = this.search;
    const rounded = Math.round(length / this.#grain) * this.#grain;
    return Math.min(Math.max(rounded, minLength), minLength + this.#reach);
  }

  /** The worst gain across the band. It gives up with Infinity once that is above `bearable`. */
  #cost(stubs: readonly Stub[], bearable: number): number {
    const { band, minLength } = this.search;
    const longest = Math.max(...stubs.map(({ length }) => length));
    const weight = 1 + COST_OF_REACH * Math.log1p((longest - minLength) / this.#turn);
    const enough = bearable / weight;
    let worst = 0;
    const gainAt = (frequency: number): number => {
      if (worst > enough) return 0;
      const gain = Math.min(this.#probe.at(stubs, frequency, enough), BLIND);
      if (gain > worst) [worst, this.#suspect] = [gain, frequency];
      return gain;
    };
    for (const frequency of [this.#suspect, band.start, band.stop]) gainAt(frequency);
    if (worst > enough) return Infinity;
    const points = 4 + Math.ceil(POINTS_PER_TURN * turnsAcross(stubs, band));
    const grid = linspace(band.start, band.stop, points);
    for (const _ of peaksBetween(grid, grid.map(gainAt), gainAt, SECTIONS)) {
      if (worst > enough) break;
    }
    return worst > enough ? Infinity : worst * weight;
  }
}

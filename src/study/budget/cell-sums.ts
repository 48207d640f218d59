import { addToSum, type FixedPoint, readSum } from "../../numeric/exact-sums.js";
import { type ErrorBlock, TILE } from "./error-block.js";
import { type CellLayout, type CellSums, HISTOGRAM_BINS } from "./types.js";

const POWERS = 4;
const FORMAT: FixedPoint = { digits: 2, unit: 1 };
const HALF = HISTOGRAM_BINS / 2;
/** Keeps even an enormous z inside the last bin. */
const ALMOST_HALF = HALF * (1 - 2 ** -40);

/**
 * The bin of z = (error − centre)/width. The bins are finest near the centre and the
 * outer two are endless, so that no error is lost, however far out.
 */
export const binOf = (z: number): number => (HALF + (ALMOST_HALF * z) / (1 + Math.abs(z))) | 0;
/** The z at which a bin starts. */
export const binStart = (bin: number): number => (bin - HALF) / (HALF - Math.abs(bin - HALF));

export function emptyCellSums(cells: number): CellSums {
  return {
    powers: new Float64Array(cells * POWERS * FORMAT.digits),
    least: new Float64Array(cells).fill(Infinity),
    most: new Float64Array(cells).fill(-Infinity),
    histograms: new Uint32Array(cells * HISTOGRAM_BINS),
  };
}

/** The sum of z to a power from 1 to 4. */
export const powerSum = ({ powers }: CellSums, cell: number, power: number): number =>
  readSum(powers, FORMAT, cell * POWERS + power - 1);

/** Taking each cell through the whole block keeps its histogram in the processor's cache. */
export function addCellBlock(sums: CellSums, layout: CellLayout, block: ErrorBlock): void {
  const { errors, trials } = block;
  const { powers, least, most, histograms } = sums;
  const { centres, widths } = layout;
  const cells = centres.length;
  // V8 looks an exported binding up at every call, but not a local one.
  const [bin, tile] = [binOf, TILE];
  for (let cell = 0; cell < cells; cell++) {
    const centre = centres[cell];
    const scale = 1 / widths[cell];
    const bins = cell * HISTOGRAM_BINS;
    let low = least[cell];
    let high = most[cell];
    let first = 0;
    let second = 0;
    let third = 0;
    let fourth = 0;
    for (let at = block.startOf(cell), end = at + trials * tile; at < end; at += tile) {
      const z = (errors[at] - centre) * scale;
      if (Number.isNaN(z)) continue;
      const square = z * z;
      first += z;
      second += square;
      third += square * z;
      fourth += square * square;
      if (z < low) low = z;
      if (z > high) high = z;
      histograms[bins + bin(z)]++;
    }
    least[cell] = low;
    most[cell] = high;
    addToSum(powers, FORMAT, cell * POWERS, first);
    addToSum(powers, FORMAT, cell * POWERS + 1, second);
    addToSum(powers, FORMAT, cell * POWERS + 2, third);
    addToSum(powers, FORMAT, cell * POWERS + 3, fourth);
  }
}

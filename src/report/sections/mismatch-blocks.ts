import { blockMeans } from "../../numeric/block-means.js";
import { amplitudeFromDb } from "../../numeric/decibel.js";
import { mismatchCases } from "../figures/mismatch-cases.js";
import { mismatchFigure } from "../figures/mismatch-figure.js";
import { formatNumber } from "../format-number.js";
import { type Block, figure, heading, table } from "../page/blocks.js";
import { type Curves, hasTrustedRow } from "../quantities.js";

/** Nothing where no row is trusted. `origin` says whose waves these are, such as "the model". */
export function mismatchBlocks(curves: Curves, origin: string): Block[] {
  const { frequencies, waves, flags } = curves;
  if (!waves || !hasTrustedRow(curves)) return [];
  const cases = mismatchCases(waves, flags);
  const mean = (values: Float64Array): string =>
    formatNumber(blockMeans(frequencies, values, 1).y[0]);
  const titles = ["Source's return loss", "|Γ|", "Best Te (K)", "Worst Te (K)"];
  return [
    heading("What mismatch costs"),
    figure(mismatchFigure(curves, cases, origin)),
    table({
      columns: titles.map((title, place) => ({ title, numeric: place > 0 })),
      rows: cases.map(({ returnLoss, best, worst }) => [
        returnLoss === Infinity ? "matched" : `${returnLoss} dB`,
        amplitudeFromDb(-returnLoss).toFixed(2),
        mean(best),
        mean(worst),
      ]),
      caption: "Means over the unflagged rows, with the best or the worst phase at each.",
    }),
  ];
}

import { linspace } from "../../numeric/linspace.js";
import {
  noiseParametersFigure,
  noiseWavesFigure,
  rogersBowmanFigure,
} from "../figures/quantity-figures.js";
import { formatColumn, formatWithUncertainty } from "../format-number.js";
import { type Block, figure, table } from "../page/blocks.js";
import { frequencyAxis } from "../plot/frequency-axis.js";
import { type Curves, type Quantity, quantityTitle } from "../quantities.js";

const TABLE_ROWS = 9;

/** An estimate's figures, each followed by some of its values. */
export function resultBlocks(curves: Curves, model?: Curves): Block[] {
  if (!curves.waves) {
    return [
      figure(rogersBowmanFigure(curves, model)),
      ...valuesTable(curves, ["tUnc", "tCos", "tSin"]),
    ];
  }
  return [
    figure(noiseWavesFigure(curves, model)),
    ...valuesTable(curves, ["ta", "tb", "tc", "phiC"]),
    figure(noiseParametersFigure(curves, model)),
    ...valuesTable(curves, ["tmin", "gammaOptMagnitude", "gammaOptAngle", "rn"]),
  ];
}

function valuesTable(curves: Curves, quantities: readonly Quantity[]): Block[] {
  const { frequencies, values, uncertainties, flags } = curves;
  const trusted: number[] = [];
  for (let index = 0; index < flags.length; index++) if (!flags[index]) trusted.push(index);
  if (trusted.length === 0) return [];
  const places = new Set(linspace(0, trusted.length - 1, TABLE_ROWS).map(Math.round));
  const shown = [...places].map((place) => trusted[place]);
  const pick = (column?: Float64Array): number[] =>
    shown.map((index) => column?.[index] ?? Number.NaN);
  const { title, unit = 1 } = frequencyAxis(frequencies);
  const columns = [
    {
      title,
      cells: formatColumn(
        pick(frequencies).map((frequency) => frequency / unit),
        5,
      ),
    },
    ...quantities.map((quantity) => ({
      title: quantityTitle(quantity),
      cells: quantityCells(pick(values[quantity]), pick(uncertainties[quantity])),
    })),
  ];
  const hasUncertainty = quantities.some((quantity) => uncertainties[quantity]);
  return [
    table({
      columns: columns.map(({ title }) => ({ title, numeric: true })),
      rows: shown.map((_, row) => columns.map(({ cells }) => cells[row])),
      caption: `Some of the unflagged rows${hasUncertainty ? "; ± gives one standard uncertainty, which does not cover gain drift or calibration errors" : ""}.`,
    }),
  ];
}

function quantityCells(values: number[], uncertainties: number[]): string[] {
  if (!uncertainties.some(Number.isFinite)) return formatColumn(values, 4);
  return values.map((value, row) => formatWithUncertainty(value, uncertainties[row]));
}

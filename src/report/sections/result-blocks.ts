import { formatSi } from "../../numeric/format-si.js";
import { linspace } from "../../numeric/linspace.js";
import {
  noiseParametersFigure,
  noiseWavesFigure,
  rogersBowmanFigure,
} from "../figures/quantity-figures.js";
import { formatWithUncertainty } from "../format-number.js";
import { type Block, figure, table } from "../page/blocks.js";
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
  const trusted = [...flags.keys()].filter((index) => !flags[index]);
  if (trusted.length === 0) return [];
  const places = new Set(linspace(0, trusted.length - 1, TABLE_ROWS).map(Math.round));
  const rows = [...places].map((place) => {
    const index = trusted[place];
    const cells = quantities.map((quantity) =>
      formatWithUncertainty(
        values[quantity]?.[index] ?? Number.NaN,
        uncertainties[quantity]?.[index],
      ),
    );
    return [formatSi(frequencies[index], "Hz", 5), ...cells];
  });
  const titles = ["Frequency", ...quantities.map(quantityTitle)];
  const hasUncertainty = quantities.some((quantity) => uncertainties[quantity]);
  return [
    table({
      columns: titles.map((title) => ({ title, numeric: true })),
      rows,
      caption: `Some of the unflagged rows${hasUncertainty ? ", each value ± one standard uncertainty" : ""}.`,
    }),
  ];
}

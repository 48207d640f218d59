import { COLORS } from "../plot/theme.js";
import type { Axis, Dash, Interval, Layer, Shape } from "../plot/types.js";
import { type Curves, isAngle, type Quantity, quantityTitle } from "../quantities.js";

export interface Look {
  readonly label?: string;
  readonly color: string;
  readonly dash?: Dash;
  readonly shape?: Shape;
}

/** Bands reach this many standard uncertainties to each side. */
export const COVERAGE = 2;

export function quantityAxis(quantity: Quantity): Axis {
  return { title: quantityTitle(quantity), scale: isAngle(quantity) ? "angle" : "linear" };
}

export function trustedOnly(values: Float64Array, { flags }: Curves): Float64Array {
  return values.map((value, index) => (flags[index] ? Number.NaN : value));
}

/** One quantity of an estimate: its flagged rows in grey, its uncertainty, and its trusted rows. */
export function measuredLayers(curves: Curves, quantity: Quantity, look: Look): Layer[] {
  const values = curves.values[quantity];
  if (!values) return [];
  const { frequencies: x, flags } = curves;
  const y = trustedOnly(values, curves);
  const flagged = {
    x,
    y: values.map((value, index) => (flags[index] ? value : Number.NaN)),
    color: COLORS.grey,
    untrusted: true,
  };
  if (curves.isScattered) {
    return [
      { kind: "points", ...flagged, label: "flagged point", shape: "cross", size: 4 },
      { kind: "points", x, y, ...look, size: 2.6 },
    ];
  }
  return [
    { kind: "line", ...flagged, label: "flagged curve", dash: "dotted", width: 1.2 },
    ...uncertaintyBand(x, y, curves.uncertainties[quantity], look.color),
    { kind: "line", x, y, ...look },
  ];
}

function uncertaintyBand(
  x: Float64Array,
  y: Float64Array,
  uncertainty: Float64Array | undefined,
  color: string,
): Layer[] {
  if (!uncertainty) return [];
  const edge = (side: number): Float64Array =>
    y.map((value, index) => value + side * COVERAGE * uncertainty[index]);
  return [{ kind: "band", x, lower: edge(-1), upper: edge(1), color }];
}

export function modelLayers(model: Curves | undefined, quantity: Quantity): Layer[] {
  const y = model?.values[quantity];
  if (!model || !y) return [];
  const look = { label: "model", color: COLORS.ink, dash: "dashed", width: 1.1 } as const;
  return [{ kind: "line", x: model.frequencies, y, ...look }];
}

/** Shades the flagged rows, each as far as halfway to its neighbours. */
export function flaggedRanges({ frequencies, flags }: Curves): Layer {
  const halfway = (index: number, step: number): number =>
    (frequencies[index] + (frequencies[index + step] ?? frequencies[index])) / 2;
  const ranges: Interval[] = [];
  for (let index = 0; index < flags.length; index++) {
    if (flags[index]) ranges.push([halfway(index, -1), halfway(index, 1)]);
  }
  return { kind: "ranges", label: "not trusted", color: COLORS.grey, ranges };
}

/** The sentences of a caption on the marks that these layers made. */
export function howToRead(curves: Curves, model?: Curves): string {
  return [
    model && "Dashed lines are the model.",
    Object.values(curves.uncertainties).some(Boolean) &&
      `Coloured bands reach ${COVERAGE} standard uncertainties to each side, and may be thinner than the line.`,
    curves.flags.some(Boolean) && "Grey marks the flagged rows, which should not be used.",
  ]
    .filter(Boolean)
    .join(" ");
}

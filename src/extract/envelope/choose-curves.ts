import { MethodRefusal } from "../../errors.js";
import type { ChosenLine } from "./choose-line.js";
import { EnvelopeCurves } from "./envelope-curves.js";
import type { RippleCells } from "./ripple-cells.js";

/** Any denser, and the mean could follow the ripple itself. */
const SPANS_PER_CYCLE = 0.7;
/** Spans are never thinned below this many, whatever the noise. */
const LEAST_THINNED = 8;

/**
 * Envelopes with as much detail as the ripple can give. On a long line that is more than the
 * amplifier has, so the spans are halved for as long as generalised cross-validation gains by it.
 */
export function chooseCurves({ line, ripple }: ChosenLine, cells: RippleCells): EnvelopeCurves {
  const { frequencies } = line;
  const band = { start: frequencies[0], stop: frequencies[frequencies.length - 1] };
  const solved = (spans: number): EnvelopeCurves => {
    const curves = new EnvelopeCurves(cells, band, spans);
    curves.solve();
    return curves;
  };
  // Each B-spline has three unknowns, so four cells for each leave some to judge the noise by.
  const affordable = Math.floor(cells.frequencies.length / 4) - 3;
  if (affordable < 1) {
    throw new MethodRefusal(
      `too little of ${line.name} is left to draw its envelopes; exclude less, or sweep more points`,
    );
  }
  let best = solved(Math.min(Math.floor(SPANS_PER_CYCLE * ripple.cycles), affordable));
  while (best.spans >= 2 * LEAST_THINNED) {
    const thinner = solved(Math.ceil(best.spans / 2));
    if (crossValidation(thinner) >= crossValidation(best)) break;
    best = thinner;
  }
  return best;
}

function crossValidation({ residuals, freedom }: EnvelopeCurves): number {
  return residuals.reduce((sum, residual) => sum + residual * residual, 0) / freedom ** 2;
}

import { centre, type Drawn, drawAll, mapDistributions } from "../../numeric/distribution.js";
import { CABLES, type CableName } from "../../rf/cables.js";
import { cooled, roundTripDelay } from "../../virtual-instruments/cable.js";
import type { Cable, Line, Scenario } from "../../virtual-instruments/types.js";

export const DEFAULT_CABLE: CableName = "UT-141C-LL";
/** Typical of a copper line with a PTFE dielectric. */
const TYPICAL_COOLING = { lossRatio: 0.4, dielectricLossRatio: 0.2, contraction: 0.0033 };

/**
 * What to cut lines from: the scenario's first line of any length, with the speed and the losses
 * of `cable` where one is named. `note` says what was taken.
 */
export function chooseStock(
  { lines }: Scenario,
  cable?: CableName,
): { readonly stock: Line; readonly note: string } {
  const own = lines.find(({ length }) => centre(length) > 0);
  if (!own) {
    const name = cable ?? DEFAULT_CABLE;
    return {
      stock: { name, length: 0, ...CABLES[name], cooling: TYPICAL_COOLING },
      note: `The cable is ${name}. Once fully cold it is assumed to be 0.33 % shorter, with 0.4 of its conductor loss and 0.2 of its dielectric loss.`,
    };
  }
  const { lossAt: _, ...rest } = own;
  const made = cable ? `${cable}, and otherwise like` : "like";
  const stock = cable ? { ...rest, ...CABLES[cable] } : own;
  const missing = [
    !(stock.loss || stock.dielectricLoss) && "loss",
    !stock.cooling?.contraction && "cooling.contraction",
  ].filter(Boolean);
  const caution =
    missing.length > 0 ? ` It has no ${missing.join(" or ")}, so none is allowed for.` : "";
  return { stock, note: `The cable is ${made} that of the scenario's line ${own.name}.${caution}` };
}

/** The line that stands at this place under `lines`. One of no length has no cable to err by. */
export function cutLine(stock: Line, length: number, place = 0): Line {
  const { name, connectorReflection, temperature, termination } = stock;
  const flush = { name, connectorReflection, temperature, termination };
  const line = Object.entries({ ...(length > 0 ? stock : flush), length });
  // A distribution's key names its random stream, so each line needs keys of its own.
  return mapDistributions(
    Object.fromEntries(line.filter(([, value]) => value !== undefined)),
    (found) => ({ ...found, key: found.key.replace(/^lines\.\d+/, `lines.${place}`) }),
  ) as Line;
}

/** Such as `short-80mm`. */
export function lineName({ termination = "short", length }: Line): string {
  return `${termination}-${Number((1000 * centre(length)).toPrecision(9))}mm`;
}

export function lineTemperature(line: Line, scenario: Scenario): number {
  return centre(line.temperature ?? scenario.temperature);
}

/** The line's cable at its own temperature, with each distribution at its centre. */
export function coldCable(line: Line, scenario: Scenario): Drawn<Cable> {
  return cooled(drawAll(line, centre), lineTemperature(line, scenario));
}

/** The cold round trip, in seconds, that each metre cut at room temperature gives. */
export function delayPerMetre(stock: Line, scenario: Scenario): number {
  return roundTripDelay(coldCable({ ...stock, length: 1 }, scenario));
}

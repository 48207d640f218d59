import { MIN_POINTS_PER_CYCLE } from "../../extract/paper/envelope-line.js";
import { MIN_SHORT_REFLECTION } from "../../extract/paper/line-equations.js";
import { modelAmplifier } from "../../model/model-amplifier.js";
import { abs } from "../../numeric/complex.js";
import { complexAt } from "../../numeric/complex-array.js";
import {
  centre,
  type Drawn,
  drawAll,
  mapDistributions,
  type Uncertain,
} from "../../numeric/distribution.js";
import { formatSi } from "../../numeric/format-si.js";
import { linspace } from "../../numeric/linspace.js";
import { CABLES, type CableName, DB_PER_NEPER, DEFAULT_LOSS_AT } from "../../rf/cables.js";
import { meanDelay } from "../../rf/delay.js";
import { cooled, roundTripDelay } from "../../virtual-instruments/cable.js";
import { lineReflection } from "../../virtual-instruments/line.js";
import type { Cable, Line, Scenario } from "../../virtual-instruments/scenario.js";
import type { Cut } from "./types.js";

export const DEFAULT_CABLE: CableName = "UT-141C-LL";
/** Typical of a copper line with a PTFE dielectric. */
const TYPICAL_COOLING = { lossRatio: 0.4, dielectricLossRatio: 0.2, contraction: 0.0033 };

export const metres = (length: number): string => formatSi(length, "m");

/**
 * What to cut lines from: the scenario's first line of any length, with the speed and the losses
 * of `preset` where one is named. `note` says what was taken.
 */
export function chooseCable(
  { lines }: Pick<Scenario, "lines">,
  preset?: CableName,
): { readonly cable: Line; readonly note: string } {
  const first = lines.find(({ length }) => centre(length) > 0);
  if (!first) {
    const name = preset ?? DEFAULT_CABLE;
    return {
      cable: { name, length: 0, ...CABLES[name], cooling: TYPICAL_COOLING },
      note: `The cable is ${name}. Once fully cold it is assumed to be 0.33 % shorter, with 0.4 of its conductor loss and 0.2 of its dielectric loss.`,
    };
  }
  // A design is one reflective line in a cooldown of its own, whatever the scenario's line ends in.
  const { pad: _pad, cooldown: _cooldown, termination, ...bare } = first;
  const own = typeof termination === "string" ? { ...bare, termination } : bare;
  const cable = preset ? { ...own, lossAt: undefined, ...CABLES[preset] } : own;
  const made = preset ? `${preset}, and otherwise like` : "like";
  const missing = [
    !(cable.loss || cable.dielectricLoss) && "loss",
    !cable.cooling?.contraction && "cooling.contraction",
  ].filter(Boolean);
  const caution =
    missing.length > 0 ? ` It has no ${missing.join(" or ")}, so none is allowed for.` : "";
  return { cable, note: `The cable is ${made} that of the scenario's line ${own.name}.${caution}` };
}

/** The line that stands at this place under `lines`. One of no length has no cable to err by. */
export function cutLine({ tee: _tee, ...cable }: Line, length: number, place = 0): Line {
  const { name, connectorReflection, temperature, termination } = cable;
  const flush = { name, connectorReflection, temperature, termination };
  const line = Object.entries({ ...(length > 0 ? cable : flush), length });
  return placed(Object.fromEntries(line.filter(([, value]) => value !== undefined)), place) as Line;
}

/** It keeps the junction and the resistor of the cable's own tee, if that has one. */
export function cutTee(cable: Line, length: number, stub: number): Line {
  return placed({ ...cutLine(cable, length), tee: { ...cable.tee, stub } }, 0) as Line;
}

/** A distribution's key names its random stream, so each line needs keys of its own. */
function placed(line: object, place: number): unknown {
  return mapDistributions(line, (found) => ({
    ...found,
    key: found.key.replace(/^lines\.\d+/, `lines.${place}`),
  }));
}

/** Such as `short-80mm` or `tee-82mm-180mm`. */
export function lineName({ termination, length, tee }: Line): string {
  const mm = (each: Uncertain): string => `${Number((1000 * centre(each)).toPrecision(9))}mm`;
  if (tee) return `tee-${mm(length)}-${mm(tee.stub)}`;
  return `${termination === "open" ? "open" : "short"}-${mm(length)}`;
}

function lineTemperature(line: Line, scenario: Pick<Scenario, "temperature">): number {
  return centre(line.temperature ?? scenario.temperature);
}

/** The line's cable at its own temperature, with each distribution at its centre. */
function coldCable(line: Line, scenario: Pick<Scenario, "temperature">): Drawn<Cable> {
  return cooled(drawAll(line, centre), lineTemperature(line, scenario));
}

/** The cold round trip, in seconds, that each metre cut at room temperature gives. */
export function delayPerMetre(cable: Line, scenario: Pick<Scenario, "temperature">): number {
  return roundTripDelay(coldCable({ ...cable, length: 1 }, scenario));
}

/** What one metre, as cut, does to the round trip once it is cold. */
export interface Propagation {
  readonly delay: number;
  /** In nepers at 1 Hz: one part grows as √f, and the other as f. */
  readonly conductorLoss: number;
  readonly dielectricLoss: number;
}

/** A line with no step at its connector, which is all that the noise amplification needs. */
export interface IdealLine {
  readonly propagation: Propagation;
  readonly length: number;
  readonly open: boolean;
}

export function propagationOf(line: Line, scenario: Scenario): Propagation {
  const metre = coldCable({ ...line, length: 1 }, scenario);
  const { length, loss = 0, dielectricLoss = 0, lossAt = DEFAULT_LOSS_AT } = metre;
  const nepersPerDb = (2 * length) / DB_PER_NEPER;
  return {
    delay: delayPerMetre(line, scenario),
    conductorLoss: (nepersPerDb * loss) / Math.sqrt(lossAt),
    dielectricLoss: (nepersPerDb * dielectricLoss) / lossAt,
  };
}

export function nepersPerMetre(propagation: Propagation, frequency: number): number {
  return propagation.conductorLoss * Math.sqrt(frequency) + propagation.dielectricLoss * frequency;
}

/** The length that loses 3 dB there and back, past which a line is no longer a short. */
export function halfPowerLength(propagation: Propagation, frequency: number): number {
  return -Math.log(MIN_SHORT_REFLECTION) / nepersPerMetre(propagation, frequency);
}

/** `amplifierDelay` is the slope of φc, which makes the ripple faster than the line alone would. */
export function cutOf(line: Line, scenario: Scenario, amplifierDelay: number): Required<Cut> {
  const { start, stop } = scenario.sweep;
  const cold = coldCable(line, scenario);
  const delay = roundTripDelay(cold);
  const edges = lineReflection(
    drawAll(line, centre),
    Float64Array.of(start, stop),
    lineTemperature(line, scenario),
  );
  const cycles = (delay + Math.max(amplifierDelay, 0)) * (stop - start);
  return {
    line,
    length: centre(line.length),
    coldLength: cold.length,
    delay,
    reflections: [abs(complexAt(edges, 0)), abs(complexAt(edges, 1))],
    leastPoints: Math.ceil(MIN_POINTS_PER_CYCLE * cycles) + 1,
  };
}

const POINTS = 401;

/** The mean slope of φc, in seconds. It adds to a line's delay in the ripple of Tns. */
export function amplifierDelay({ amplifier, sweep, temperature, noiseLaw }: Scenario): number {
  if (sweep.points === 1) return 0;
  const frequencies = linspace(sweep.start, sweep.stop, POINTS);
  const { waves } = modelAmplifier(amplifier, frequencies, temperature, noiseLaw);
  return meanDelay(frequencies, waves.correlation);
}

import type { Axis } from "./types.js";

const UNITS = [
  { name: "GHz", unit: 1e9 },
  { name: "MHz", unit: 1e6 },
  { name: "kHz", unit: 1e3 },
];

/** An axis for data in hertz, in the unit that suits the top of the band. */
export function frequencyAxis(frequencies: ArrayLike<number>): Axis {
  const [start, stop] = [frequencies[0], frequencies[frequencies.length - 1]];
  const { name, unit } = UNITS.find(({ unit }) => stop > 1.5 * unit) ?? { name: "Hz", unit: 1 };
  return { title: `Frequency (${name})`, unit, include: [start, stop] };
}

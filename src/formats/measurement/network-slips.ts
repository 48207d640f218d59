import { atPlace } from "../../errors.js";
import { toDegrees } from "../../numeric/angle.js";
import { abs, abs2, arg } from "../../numeric/complex.js";
import { complexAt } from "../../numeric/complex-array.js";
import { formatSi } from "../../numeric/format-si.js";
import { isTwoPort, type Network, type OnePort } from "../../rf/network.js";

/** An analyzer writes -200 dB, or zero, for a parameter that it did not measure. */
export const UNMEASURED = 1.01e-10;
/** Calibration error and trace noise can lift a short's |Γ| this far. */
const LARGEST_REFLECTION = 1.1;
/** A whole turn in radians, with room for a file's rounding. */
export const TURN = 6.3;

export function reflectionSlip({ frequencies, s11, file }: OnePort): string[] {
  let [peak, place] = [0, 0];
  for (let index = 0; index < frequencies.length; index++) {
    const size = abs(complexAt(s11, index));
    if (size > peak) [peak, place] = [size, index];
  }
  if (peak > UNMEASURED / 2 && peak < UNMEASURED) {
    return [
      atPlace("the reflection is -200 dB throughout, as if not measured; check the export", {
        file,
      }),
    ];
  }
  if (peak <= LARGEST_REFLECTION) return [];
  const where = formatSi(frequencies[place], "Hz");
  return [
    atPlace(
      `|Γ| reaches ${peak.toPrecision(3)} at ${where}, well above 1; unless it is an unstable amplifier, check the calibration, and that the file's format (RI, MA or DB) is the one that it names`,
      { file },
    ),
  ];
}

/** Radians read as degrees stay near zero, and jump by almost 2π° where the phase wraps. */
export function radianSlip({ s11, file }: OnePort): string[] {
  const angleAt = (index: number): number => toDegrees(arg(complexAt(s11, index)));
  if (s11.re.some((_, index) => Math.abs(angleAt(index)) > TURN)) return [];
  if (!s11.re.some((_, index) => Math.abs(angleAt(index) - angleAt(index - 1)) > 0.7 * TURN))
    return [];
  return [
    atPlace(
      "the angles stay within 2π degrees and wrap there, as if in radians; if so, convert them, or head them (rad)",
      { file },
    ),
  ];
}

export function reversedSlip(network: Network): string[] {
  if (!isTwoPort(network)) return [];
  const centre = network.frequencies.length >> 1;
  if (abs2(complexAt(network.s12, centre)) <= Math.max(2, abs2(complexAt(network.s21, centre))))
    return [];
  return [
    atPlace(
      "S12 shows gain, and more than S21; check the order of the columns, and if the amplifier's input was on port 2, give { file: NAME, trace: S22 }",
      { file: network.file },
    ),
  ];
}

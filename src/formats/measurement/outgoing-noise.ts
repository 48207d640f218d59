import { atPlace, InputError, type Warn } from "../../errors.js";
import { abs2 } from "../../numeric/complex.js";
import { complexAt } from "../../numeric/complex-array.js";
import type { NoiseTrace } from "../../rf/measurement.js";
import { isTwoPort, type Network, type OnePort, sMatrixAt } from "../../rf/network.js";
import { resampleComplex } from "../../rf/resample.js";
import { coarseTwoPortDoubt, resampleTwoPort } from "../../rf/resample-two-port.js";
import { outputReflection } from "../../rf/stability.js";

const covers = ({ frequencies }: OnePort, frequency: number): boolean =>
  frequencies[0] <= frequency && frequency <= frequencies[frequencies.length - 1];

/** The wave that leaves the output, which is the available power times 1 − |Γout|². */
export function outgoingNoise(
  available: NoiseTrace,
  amplifier: Network,
  source: OnePort,
  warn?: Warn,
): NoiseTrace {
  const { file } = available;
  if (!isTwoPort(amplifier)) {
    throw new InputError(
      "holds available power (DUTRNP or DUTNPD), not the outgoing wave, and converting it needs all four S-parameters; give the amplifier's full .s2p, or export DUTRNPI",
      { file },
    );
  }
  const isShared = (frequency: number): boolean =>
    covers(amplifier, frequency) && covers(source, frequency);
  const grid = available.frequencies.filter(isShared);
  const offset = available.frequencies.findIndex(isShared);
  const s = grid.length > 0 ? resampleTwoPort(amplifier, grid) : amplifier;
  const doubt = coarseTwoPortDoubt(amplifier, grid);
  if (doubt) warn?.(atPlace(doubt, { file: amplifier.file }));
  const reflection = resampleComplex(source.frequencies, source.s11, grid);
  const shares = grid.map(
    (_, row) => 1 - abs2(outputReflection(sMatrixAt(s, row), complexAt(reflection, row))),
  );
  const isUsable = (_: number, row: number): boolean => shares[row] > 0;
  const frequencies = grid.filter(isUsable);
  const lost = available.frequencies.length - frequencies.length;
  const cause = `available power cannot be converted at ${lost} frequencies, which are outside the S-parameters' range or have |Γout| ≥ 1`;
  if (frequencies.length === 0) throw new InputError(`${cause}; export DUTRNPI`, { file });
  if (lost > 0) warn?.(atPlace(`${cause}; they are left out`, { file }));
  const power = shares.map((share, row) => share * available.power[offset + row]).filter(isUsable);
  return { ...available, frequencies, power };
}

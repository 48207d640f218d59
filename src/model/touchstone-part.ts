import { InputError } from "../errors.js";
import { abs2 } from "../numeric/complex.js";
import { powerToDb } from "../numeric/decibel.js";
import { formatSi } from "../numeric/format-si.js";
import { greatestPowerGain, passiveNoise } from "../rf/chain-noise.js";
import { type SMatrix, sMatrixAt, type TwoPort } from "../rf/network.js";
import { noiseWavesAt } from "../rf/noise-waves.js";
import { resampleNoise, resampleTwoPort } from "../rf/resample-two-port.js";
import { type Chain, chainFromScattering } from "./chain.js";

/** Calibration error can make a measured passive part show this much gain, in dB. */
const APPARENT_GAIN_DB = 0.5;

function requirePassive(s: SMatrix, frequency: number, file?: string): void {
  const gain = powerToDb(greatestPowerGain(s));
  if (gain <= APPARENT_GAIN_DB) return;
  throw new InputError(
    `has no noise block, so it counts as a passive part, but it has ${gain.toFixed(1)} dB of gain at ${formatSi(frequency, "Hz")}; export it with its noise parameters`,
    { file },
  );
}

/** A file's two-port at each index of the grid. */
export function touchstonePart(
  network: TwoPort,
  temperature: (index: number) => number,
  frequencies: Float64Array,
): (index: number) => Chain {
  const { file, noise } = network;
  const onGrid = resampleTwoPort(network, frequencies);
  const waves = noise && resampleNoise(noise, frequencies, file);
  return (index) => {
    const s = sMatrixAt(onGrid, index);
    if (abs2(s.s21) === 0) {
      throw new InputError(
        `S21 is 0 at ${formatSi(frequencies[index], "Hz")}, so no signal passes; check that the file holds a full two-port measurement`,
        { file },
      );
    }
    if (waves) return chainFromScattering(s, noiseWavesAt(waves, index));
    requirePassive(s, frequencies[index], file);
    return chainFromScattering(s, passiveNoise(s, temperature(index)));
  };
}

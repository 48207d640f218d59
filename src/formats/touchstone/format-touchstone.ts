import { InputError } from "../../errors.js";
import { ZERO } from "../../numeric/complex.js";
import { complexAt } from "../../numeric/complex-array.js";
import { formatSi } from "../../numeric/format-si.js";
import { Z0 } from "../../rf/constants.js";
import { isTwoPort, type Network, type NoiseBlock, sMatrixAt } from "../../rf/network.js";
import { figureFromTemperature } from "../../rf/noise-figure.js";
import { type PairFormat, pairFromComplex } from "../number-pair.js";
import { formatNumber } from "../number-text.js";
import {
  changeReference,
  isScattering,
  type MatrixForm,
  matrixOf,
  type Parameter,
  portStates,
  SCATTERING,
} from "./convert-matrix.js";
import { FREQUENCY_UNITS, type FrequencyUnit } from "./option-line.js";

export interface TouchstoneOptions {
  readonly version?: 1 | 2;
  readonly unit?: FrequencyUnit;
  readonly parameter?: Parameter;
  readonly format?: PairFormat;
  /** The reference resistance of every port, in ohms. */
  readonly reference?: number;
  /** Any text, for the top of the file. */
  readonly comments?: readonly string[];
}

type Settings = Required<TouchstoneOptions>;

function row(
  frequency: number,
  values: readonly number[],
  { unit }: Settings,
  what: string,
): string {
  if (!values.every(Number.isFinite)) {
    throw new InputError(
      `there are no finite ${what} at ${formatSi(frequency, "Hz")}, so they cannot be written`,
    );
  }
  return [frequency / 10 ** FREQUENCY_UNITS[unit], ...values].map(formatNumber).join(" ");
}

function networkRows(network: Network, settings: Settings): string[] {
  const { version, parameter, format, reference } = settings;
  const form: MatrixForm = {
    parameter,
    references: [reference, reference],
    normalized: version === 1,
  };
  const twoPort = isTwoPort(network);
  if (!twoPort && (parameter === "H" || parameter === "G")) {
    throw new InputError(`a one-port has no ${parameter}-parameters; ask for S, Y or Z`);
  }
  return Array.from(network.frequencies, (frequency, index) => {
    const s = twoPort
      ? sMatrixAt(network, index)
      : { s11: complexAt(network.s11, index), s21: ZERO, s12: ZERO, s22: ZERO };
    const { s11, s21, s12, s22 } = isScattering(form)
      ? s
      : matrixOf(portStates(s, SCATTERING), form);
    const values: number[] = [];
    for (const entry of twoPort ? [s11, s21, s12, s22] : [s11]) {
      values.push(...pairFromComplex(format, entry));
    }
    return row(frequency, values, settings, `${parameter}-parameters`);
  });
}

function noiseRows({ frequencies, parameters }: NoiseBlock, settings: Settings): string[] {
  const { version, reference } = settings;
  return parameters.map(({ tmin, gammaOpt, rn }, index) => {
    const values = [
      figureFromTemperature(tmin),
      ...pairFromComplex("MA", changeReference(gammaOpt, Z0, reference)),
      version === 1 ? rn / reference : rn,
    ];
    return row(frequencies[index], values, settings, "noise parameters");
  });
}

function commentLines(comments: readonly string[]): string[] {
  return comments
    .flatMap((comment) => comment.split(/\r\n|[\r\n\u2028\u2029]/))
    .map((line) => `! ${line.replace(/\p{Cc}/gu, " ")}`.trimEnd());
}

/** By default version 1, with `# Hz S RI R 50`. A two-port's noise block keeps its own grid. */
export function formatTouchstone(network: Network, options: TouchstoneOptions = {}): string {
  const { version = 1, unit = "Hz", parameter = "S", format = "RI" } = options;
  const { reference = Z0, comments = [] } = options;
  const settings = { version, unit, parameter, format, reference, comments };
  if (!(reference > 0 && reference < Infinity)) {
    throw new InputError(`the reference is ${reference} Ω, but must be more than zero`);
  }
  const twoPort = isTwoPort(network);
  const noise = twoPort && network.noise?.frequencies.length ? network.noise : undefined;
  if (version === 1 && noise && noise.frequencies[0] > (network.frequencies.at(-1) ?? 0)) {
    throw new InputError(
      "version 1 cannot hold noise data that starts above the last S-parameter; ask for version 2",
    );
  }
  const inVersion2 = (line: string | false | undefined): string[] =>
    version === 2 && line ? [line] : [];
  return [
    ...commentLines(comments),
    ...inVersion2("[Version] 2.0"),
    `# ${unit} ${parameter} ${format} R ${formatNumber(reference)}`,
    ...inVersion2(`[Number of Ports] ${twoPort ? 2 : 1}`),
    ...inVersion2(twoPort && "[Two-Port Data Order] 21_12"),
    ...inVersion2(`[Number of Frequencies] ${network.frequencies.length}`),
    ...inVersion2(noise && `[Number of Noise Frequencies] ${noise.frequencies.length}`),
    ...inVersion2("[Network Data]"),
    ...networkRows(network, settings),
    ...(noise ? [version === 2 ? "[Noise Data]" : "! Noise parameters"] : []),
    ...(noise ? noiseRows(noise, settings) : []),
    ...inVersion2("[End]"),
    "",
  ].join("\n");
}

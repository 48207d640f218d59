import { InputError } from "../../errors.js";
import { formatSi } from "../../numeric/format-si.js";
import { Z0 } from "../../rf/constants.js";
import { isTwoPort, type Network, type NoiseBlock } from "../../rf/network.js";
import { figureFromTemperature } from "../../rf/noise-figure.js";
import { type PairFormat, pairFromComplex } from "../number-pair.js";
import { formatNumber } from "../number-text.js";
import { TextBuilder } from "../text-builder.js";
import {
  changeReference,
  isScattering,
  type MatrixForm,
  matrixAt,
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

function addRow(
  text: TextBuilder,
  frequency: number,
  values: readonly number[],
  { unit }: Settings,
  what: string,
): void {
  if (!values.every(Number.isFinite)) {
    throw new InputError(
      `there are no finite ${what} at ${formatSi(frequency, "Hz")}, so they cannot be written`,
    );
  }
  text.addNumber(frequency / 10 ** FREQUENCY_UNITS[unit]);
  for (const value of values) {
    text.add(" ");
    text.addNumber(value);
  }
  text.add("\n");
}

function addNetworkRows(text: TextBuilder, network: Network, settings: Settings): void {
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
  const isAsHeld = isScattering(form);
  const what = `${parameter}-parameters`;
  network.frequencies.forEach((frequency, index) => {
    const s = matrixAt(network, index);
    const { s11, s21, s12, s22 } = isAsHeld ? s : matrixOf(portStates(s, SCATTERING), form);
    const values: number[] = [];
    for (const entry of twoPort ? [s11, s21, s12, s22] : [s11]) {
      const [first, second] = pairFromComplex(format, entry);
      values.push(first, second);
    }
    addRow(text, frequency, values, settings, what);
  });
}

function addNoiseRows(
  text: TextBuilder,
  { frequencies, parameters }: NoiseBlock,
  settings: Settings,
): void {
  const { version, reference } = settings;
  parameters.forEach(({ tmin, gammaOpt, rn }, index) => {
    const values = [
      figureFromTemperature(tmin),
      ...pairFromComplex("MA", changeReference(gammaOpt, Z0, reference)),
      version === 1 ? rn / reference : rn,
    ];
    addRow(text, frequencies[index], values, settings, "noise parameters");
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
  const top = [
    ...commentLines(comments),
    ...inVersion2("[Version] 2.0"),
    `# ${unit} ${parameter} ${format} R ${formatNumber(reference)}`,
    ...inVersion2(`[Number of Ports] ${twoPort ? 2 : 1}`),
    ...inVersion2(twoPort && "[Two-Port Data Order] 21_12"),
    ...inVersion2(`[Number of Frequencies] ${network.frequencies.length}`),
    ...inVersion2(noise && `[Number of Noise Frequencies] ${noise.frequencies.length}`),
    ...inVersion2("[Network Data]"),
  ];
  const text = new TextBuilder();
  text.add(`${top.join("\n")}\n`);
  addNetworkRows(text, network, settings);
  if (noise) {
    text.add(version === 2 ? "[Noise Data]\n" : "! Noise parameters\n");
    addNoiseRows(text, noise, settings);
  }
  if (version === 2) text.add("[End]\n");
  return text.toString();
}

import { InputError, type Warn } from "../../errors.js";
import { formatSi } from "../../numeric/format-si.js";
import { Z0 } from "../../rf/constants.js";
import { isTwoPort, type Network } from "../../rf/network.js";
import type { NoiseRows } from "../../rf/noise-block.js";
import { figureFromTemperature } from "../../rf/noise-parameters.js";
import { wholeText } from "../files.js";
import { type PairFormat, pairFromComplex } from "../number-pair.js";
import { formatNumber, POWERS_OF_TEN } from "../number-text.js";
import { streamRows, type TextBuilder } from "../text-builder.js";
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
  /** Hears of a form that is valid, but that other programs misread. */
  readonly warn?: Warn;
}

type Settings = Required<Omit<TouchstoneOptions, "comments" | "warn">>;

const SPACE = " ".charCodeAt(0);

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
  text.addNumber(frequency / POWERS_OF_TEN[FREQUENCY_UNITS[unit]]);
  for (const value of values) text.addNumber(value, SPACE);
  text.add("\n");
}

function networkRows(network: Network, settings: Settings): Iterable<string> {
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
  return streamRows(network.frequencies.length, (text, index) => {
    const s = matrixAt(network, index);
    const { s11, s21, s12, s22 } = isAsHeld ? s : matrixOf(portStates(s, SCATTERING), form);
    const values: number[] = [];
    for (const entry of twoPort ? [s11, s21, s12, s22] : [s11]) {
      const [first, second] = pairFromComplex(format, entry);
      values.push(first, second);
    }
    addRow(text, network.frequencies[index], values, settings, what);
  });
}

function ownNoise(network: Network): NoiseRows | undefined {
  const noise = isTwoPort(network) ? network.noise : undefined;
  if (!noise?.frequencies.length) return undefined;
  return { frequencies: noise.frequencies, at: (row) => noise.parameters[row] };
}

function noiseRows({ frequencies, at }: NoiseRows, settings: Settings): Iterable<string> {
  const { version, reference } = settings;
  return streamRows(frequencies.length, (text, index) => {
    const { tmin, gammaOpt, rn } = at(index);
    const values = [
      figureFromTemperature(tmin),
      ...pairFromComplex("MA", changeReference(gammaOpt, Z0, reference)),
      version === 1 ? rn / reference : rn,
    ];
    addRow(text, frequencies[index], values, settings, "noise parameters");
  });
}

/** Field solvers put data into comments that begin so, and readers of their files look for it. */
const SOLVER_COMMENT = /^\s*(gamma|port\s*(impedance|\[)|(terminal|modal) data exported)/i;
const MAX_COMMENT_LENGTH = 2000;

/** Lines that stay comments whatever the text holds. A second blank hides phrases that scikit-rf seeks. */
function commentLines(comments: readonly string[]): string[] {
  const pieces = new RegExp(`.{1,${MAX_COMMENT_LENGTH}}`, "gsu");
  return comments
    .flatMap((comment) => comment.split(/\r\n|[\r\n\u2028\u2029]/))
    .flatMap((line) => line.replace(/\p{Cc}/gu, " ").match(pieces) ?? [""])
    .map((line) => (SOLVER_COMMENT.test(line) ? `Note: ${line}` : line))
    .map((line) => line.replace(/(?<=exported from) (?=hfss)|(?<=!) (?=gamma|port)/gi, "  "))
    .map((line) => `! ${line}`.trimEnd());
}

/** Version 1 marks its noise block only by a frequency that does not rise. */
function checkVersion1(
  network: Network,
  noise: NoiseRows | undefined,
  options: TouchstoneOptions,
): void {
  const { parameter = "S", warn } = options;
  const [first, last] = [noise?.frequencies[0] ?? -1, network.frequencies.at(-1) ?? 0];
  if (first > last) {
    throw new InputError(
      "version 1 cannot hold noise data that starts above the last S-parameter; ask for version 2",
    );
  }
  const advice = "for that program, write Touchstone version 2 (a .ts file)";
  if (first === last) {
    warn?.(
      `the noise block starts at the last S-parameter frequency, which scikit-rf cannot read in version 1; ${advice}`,
    );
  }
  if (parameter !== "S" && parameter !== "Z") {
    warn?.(`scikit-rf cannot read ${parameter}-parameters in version 1; ${advice}`);
  }
}

/** As `formatTouchstone`, in chunks. A form that cannot hold the network is refused at once. */
export function streamTouchstone(
  network: Network,
  options: TouchstoneOptions = {},
  noise: NoiseRows | undefined = ownNoise(network),
): Iterable<string> {
  const { version = 1, unit = "Hz", parameter = "S", format = "RI" } = options;
  const { reference = Z0, comments = [] } = options;
  const settings = { version, unit, parameter, format, reference };
  if (!(reference > 0 && reference < Infinity)) {
    throw new InputError(`the reference is ${reference} Ω, but must be more than zero`);
  }
  const twoPort = isTwoPort(network);
  const rows = networkRows(network, settings);
  if (version === 1) checkVersion1(network, noise, options);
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
  function* chunks(): Iterable<string> {
    yield `${top.join("\n")}\n`;
    yield* rows;
    if (noise) {
      yield version === 2 ? "[Noise Data]\n" : "! Noise parameters\n";
      yield* noiseRows(noise, settings);
    }
    if (version === 2) yield "[End]\n";
  }
  return chunks();
}

/** By default version 1, with `# Hz S RI R 50`. A two-port's noise block keeps its own grid. */
export function formatTouchstone(network: Network, options: TouchstoneOptions = {}): string {
  return wholeText(streamTouchstone(network, options));
}

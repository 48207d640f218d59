import { atPlace, InputError } from "../../errors.js";
import type { ComplexArray } from "../../numeric/complex-array.js";
import { isTwoPort, type Network, type OnePort, type TwoPort } from "../../rf/network.js";
import type { ReadOptions } from "../text-lines.js";

// An analyzer fills the parameters that it did not measure with zeros, −200 dB or 0 dB at 0°.
// A model's parameters can be exactly 0 or 1 too, so the other entries decide.

export const ENTRIES = ["s11", "s21", "s12", "s22"] as const;
export type Port = "s11" | "s22";

const MINUS_200_DB = 1.01e-10;
/** A simulator's zero, which it may write as −400 dB. */
const IDEAL = 1e-15;

const staysBelow = ({ re, im }: ComplexArray, size: number): boolean =>
  re.every((real, index) => Math.hypot(real, im[index]) <= size);

const isBlank = (values: ComplexArray): boolean => staysBelow(values, MINUS_200_DB);
const isMinus200 = (values: ComplexArray): boolean => isBlank(values) && !staysBelow(values, IDEAL);
const isUnity = ({ re, im }: ComplexArray): boolean =>
  re.every((real, index) => real === 1 && im[index] === 0);
const isFiller = (values: ComplexArray): boolean => isBlank(values) || isUnity(values);

function notMeasured(port: Port, filler: string, advice: string, file?: string): InputError {
  const cause = `${port.toUpperCase()} is ${filler} throughout, as if not measured; ${advice}`;
  return new InputError(cause, { file });
}

/** An open's reflection is 1, but no open transmits all as well. */
const isFalseOpen = (network: TwoPort, port: Port): boolean =>
  isUnity(network[port]) && (isUnity(network.s21) || isUnity(network.s12));

function soleMeasuredPort(network: TwoPort, { file, warn }: ReadOptions): Port {
  const isFilled = (port: Port): boolean => isBlank(network[port]) || isFalseOpen(network, port);
  if (isFilled("s22")) return "s11";
  if (isFilled("s11") && isFiller(network.s21)) {
    warn?.(atPlace("only port 2 was measured, so S22 is used as the reflection", { file }));
    return "s22";
  }
  throw new InputError(
    "has two ports, so the reflection could be S11 or S22; say which in the manifest, as in { file: NAME, trace: S11 } or trace: S22",
    { file },
  );
}

/** The reflection at the port that the manifest names, or else at the only one that was measured. */
export function measuredReflection(
  network: Network,
  named: Port | undefined,
  options: ReadOptions,
): OnePort {
  const { frequencies, file } = network;
  const twoPort = isTwoPort(network) ? network : undefined;
  const port = named ?? (twoPort ? soleMeasuredPort(twoPort, options) : "s11");
  const s11 = twoPort?.[port] ?? network.s11;
  const advice = twoPort
    ? `check the export, and whether it needs { file: NAME, trace: ${port === "s11" ? "S22" : "S11"} }`
    : "check the export (an ideal load is written reflection: 0)";
  if (isMinus200(s11)) throw notMeasured(port, "-200 dB", advice, file);
  if (twoPort && isFalseOpen(twoPort, port)) throw notMeasured(port, "0 dB at 0°", advice, file);
  return { frequencies, s11, file };
}

/** An analyzer with one test port leaves out S22 as well as S12. It measures S11, and no noise. */
function isUnilateral({ s11, s21, s12, s22, noise }: TwoPort): boolean {
  if (isBlank(s21) || !staysBelow(s12, IDEAL)) return false;
  return !isBlank(s22) || (staysBelow(s22, IDEAL) && (noise !== undefined || isBlank(s11)));
}

/** The amplifier's two-port, or its input reflection alone where another parameter is filled in. */
export function amplifierEntries(
  network: Network,
  named: Port | undefined,
  options: ReadOptions,
): Network {
  const { file, warn } = options;
  const lacksPort1 = isTwoPort(network) && isFiller(network.s11) && isFiller(network.s21);
  if (!isTwoPort(network) || named === "s22" || lacksPort1 || isMinus200(network.s11)) {
    const input = measuredReflection(network, lacksPort1 ? named : (named ?? "s11"), options);
    if (!isUnity(input.s11)) return input;
    throw notMeasured(named ?? "s11", "0 dB at 0°", "check the export", file);
  }
  const filled = ENTRIES.filter((entry) => isFiller(network[entry]));
  if (filled.length > 1 && isUnity(network.s11)) {
    throw notMeasured("s11", "0 dB at 0°", "if the input was on port 2, give trace: S22", file);
  }
  if (filled.length === 0 || isUnity(network.s11)) return network;
  const names = filled.join(", ").toUpperCase();
  if (isUnilateral(network) && !isUnity(network.s22)) {
    const cause = `holds only zeros for ${names}, which is taken as an ideal, unilateral amplifier; if that was not measured, export S11 alone`;
    warn?.(atPlace(cause, { file }));
    return network;
  }
  const filler = filled.every((entry) => isBlank(network[entry])) ? "zeros or -200 dB" : "zeros";
  const outcome = filled.includes("s11")
    ? "the input is taken as perfectly matched"
    : "only S11 is used";
  warn?.(atPlace(`holds only ${filler} for ${names}, as if not measured; ${outcome}`, { file }));
  return { frequencies: network.frequencies, s11: network.s11, file };
}

/** A passive part may be ideal, but its noise needs all four parameters. */
export function requireAllFour(network: Network): TwoPort {
  if (isTwoPort(network)) {
    const lacksReflection = [network.s11, network.s22].some((s) => isMinus200(s) || isUnity(s));
    if (!lacksReflection && !isBlank(network.s21) && !isBlank(network.s12)) return network;
  }
  throw new InputError(
    "does not hold all four S-parameters, which a part under through needs; measure it in both directions, or give its loss, as in { loss: 1.5 dB, temperature: 4 K }",
    { file: network.file },
  );
}

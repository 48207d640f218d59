import { atPlace, InputError, type Warn } from "../../errors.js";
import { LIMITS } from "../../limits.js";
import type { Part } from "../../model/types.js";
import { linspace } from "../../numeric/linspace.js";
import { isTwoPort, type TwoPort } from "../../rf/network.js";
import { coarseNoiseDoubt, coarseTwoPortDoubt } from "../../rf/resample-two-port.js";
import type { Scenario } from "../../virtual-instruments/types.js";
import { decodeText } from "../decode-text.js";
import type { NamedFile, ReadFile } from "../files.js";
import { parseTouchstone } from "../touchstone/parse-touchstone.js";
import { suggest } from "../yaml/section.js";
import type { KeyPath, YamlDocument } from "../yaml/yaml-document.js";
import type { WrittenPart } from "./amplifier-schema.js";

interface Surroundings {
  readonly document: YamlDocument;
  readonly transistorNames: readonly string[];
  readonly sweep: Scenario["sweep"];
  readonly readFile: ReadFile;
  readonly warn: Warn;
}

/** Reads the files that a circuit names, and checks what the schema cannot. */
export function resolveCircuit(
  circuit: readonly WrittenPart[],
  { document, transistorNames, sweep, readFile, warn }: Surroundings,
): Part[] {
  const networks = new Map<string, TwoPort>();
  let parts = 0;

  const readTwoPort = (file: string, path: KeyPath): TwoPort => {
    let found: NamedFile;
    try {
      found = readFile(file.replaceAll("\\", "/"));
    } catch (error) {
      throw error instanceof InputError
        ? document.errorAt(path, `cannot be read: ${error.message}`)
        : error;
    }
    const network = parseTouchstone(decodeText(found.bytes), { file: found.name, warn });
    if (!isTwoPort(network))
      throw document.errorAt(path, "is a one-port file, but a two-port is needed");
    const grid = linspace(sweep.start, sweep.stop, sweep.points);
    const doubts = [
      coarseTwoPortDoubt(network, grid),
      network.noise && coarseNoiseDoubt(network.noise, grid),
    ];
    for (const doubt of doubts) if (doubt) warn(atPlace(doubt, { file: found.name }));
    networks.set(file, network);
    return network;
  };

  const resolve = (part: WrittenPart, path: KeyPath): Part => {
    if (++parts > LIMITS.circuitParts)
      throw document.errorAt(path, `is past the limit of ${LIMITS.circuitParts} parts`);
    if ("touchstone" in part) {
      const { file } = part.touchstone;
      const network = networks.get(file) ?? readTwoPort(file, [...path, "touchstone", "file"]);
      return { touchstone: { ...part.touchstone, network } };
    }
    if ("feedback" in part) {
      return {
        feedback: {
          ...part.feedback,
          around: resolveAll(part.feedback.around, [...path, "feedback", "around"]),
        },
      };
    }
    if ("transistor" in part && !transistorNames.includes(part.transistor.model)) {
      const { model } = part.transistor;
      throw document.errorAt(
        [...path, "transistor", "model"],
        `is "${model}", which is not under amplifier.transistors; ${suggest(model, transistorNames)}`,
      );
    }
    return part;
  };
  const resolveAll = (written: readonly WrittenPart[], path: KeyPath): Part[] =>
    written.map((part, index) => resolve(part, [...path, index]));

  return resolveAll(circuit, ["amplifier", "circuit"]);
}

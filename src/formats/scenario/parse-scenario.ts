import { atPlace, InputError, type Warn } from "../../errors.js";
import { LIMITS } from "../../limits.js";
import type { Datasheet, Part } from "../../model/types.js";
import { linspace } from "../../numeric/linspace.js";
import { isTwoPort, type TwoPort } from "../../rf/network.js";
import { coarseNoiseWarning, coarseTwoPortWarning } from "../../rf/resample-two-port.js";
import type { Scenario } from "../../virtual-instruments/scenario.js";
import { decodeText } from "../decode-text.js";
import type { NamedFile, ReadFile } from "../files.js";
import { readSParameters } from "../measurement/read-network.js";
import { readNoiseTemperature } from "../measurement/read-temperature.js";
import { parseTouchstone } from "../touchstone/parse-touchstone.js";
import { suggest } from "../yaml/section.js";
import {
  type KeyPath,
  type Override,
  parseYamlDocument,
  type YamlDocument,
} from "../yaml/yaml-document.js";
import type { WrittenDatasheet, WrittenPart } from "./amplifier-schema.js";
import { scenarioSchema } from "./scenario-schema.js";

export interface ScenarioOptions {
  /** What messages call the scenario. */
  readonly file?: string;
  readonly overrides?: readonly Override[];
  /** Needed where the circuit names a Touchstone file. */
  readonly readFile?: ReadFile;
  readonly warn?: Warn;
}

const noFiles: ReadFile = (path) => {
  throw new InputError(
    "no files were given with the scenario; pass readFile, or use loadScenario from noisewave/node",
    { file: path },
  );
};

export function parseScenario(text: string, options: ScenarioOptions = {}): Scenario {
  const { file = "scenario", overrides, readFile = noFiles, warn = () => {} } = options;
  const document = parseYamlDocument(text, file, overrides);
  const {
    version: _,
    name,
    seed = 1,
    amplifier,
    lines,
    bench,
    ...rest
  } = document.read(scenarioSchema);

  const names = (lines ?? []).map((line) => line.name.toLowerCase());
  const repeated = names.findIndex((lineName, index) => names.indexOf(lineName) < index);
  if (repeated >= 0) {
    throw document.errorAt(
      ["lines", repeated, "name"],
      "is the name of an earlier line; give each line its own",
    );
  }

  const transistorNames = Object.keys(amplifier.transistors ?? {});
  const circuit = resolveCircuit(amplifier.circuit, {
    document,
    transistorNames,
    sweep: rest.sweep,
    readFile,
    warn,
  });
  return {
    ...rest,
    name: name ?? file.replace(/^.*[\\/]/, ""),
    seed,
    amplifier: { ...amplifier, circuit },
    lines: lines ?? [],
    bench: bench ?? {},
  };
}

/** The keys of a datasheet part that a file's S11 takes the place of, and those of its other three. */
const INPUT_KEYS = {
  inputReflection: "input-reflection",
  inputPhase: "input-phase",
  inputDelay: "input-delay",
};
const OTHER_KEYS = {
  gain: "gain",
  outputReflection: "output-reflection",
  outputPhase: "output-phase",
  isolation: "isolation",
  delay: "delay",
};

interface Surroundings {
  readonly document: YamlDocument;
  readonly transistorNames: readonly string[];
  readonly sweep: Scenario["sweep"];
  readonly readFile: ReadFile;
  readonly warn: Warn;
}

/** Reads the files that a circuit names, and checks what the schema cannot. */
function resolveCircuit(
  circuit: readonly WrittenPart[],
  { document, transistorNames, sweep, readFile, warn }: Surroundings,
): Part[] {
  const networks = new Map<string, TwoPort>();
  let parts = 0;

  const readText = (
    file: string,
    path: KeyPath,
  ): readonly [string, { file: string; warn: Warn }] => {
    let found: NamedFile;
    try {
      found = readFile(file.replaceAll("\\", "/"));
    } catch (error) {
      throw error instanceof InputError
        ? document.errorAt(path, `cannot be read: ${error.message}`)
        : error;
    }
    return [decodeText(found.bytes), { file: found.name, warn }];
  };

  const warnIfCoarse = (network: TwoPort): void => {
    const grid = linspace(sweep.start, sweep.stop, sweep.points);
    const causes = [
      coarseTwoPortWarning(network, grid),
      network.noise && coarseNoiseWarning(network.noise, grid),
    ];
    for (const cause of causes) if (cause) warn(atPlace(cause, { file: network.file }));
  };

  const readTwoPort = (file: string, path: KeyPath): TwoPort => {
    const network = parseTouchstone(...readText(file, path));
    if (!isTwoPort(network))
      throw document.errorAt(path, "is a one-port file, but a two-port is needed");
    warnIfCoarse(network);
    networks.set(file, network);
    return network;
  };

  const readDatasheet = (written: WrittenDatasheet, path: KeyPath): Datasheet => {
    const { noiseTemperature: noise, sParameters: file, ...values } = written;
    const noisePath = [...path, "noise-temperature"];
    const noiseTemperature =
      typeof noise === "string" ? readNoiseTemperature(...readText(noise, noisePath)) : noise;
    if (
      typeof noiseTemperature === "object" &&
      "kelvin" in noiseTemperature &&
      !noiseTemperature.kelvin.every((kelvin) => kelvin > 0)
    ) {
      throw document.errorAt(noisePath, "names a file with a temperature that is not above 0 K");
    }
    const network =
      file === undefined
        ? undefined
        : readSParameters(...readText(file, [...path, "s-parameters"]));
    const isWhole = network && isTwoPort(network);
    if (!isWhole && values.gain === undefined) {
      throw document.errorAt(
        path,
        "needs gain, or s-parameters with all four; add, for example, gain: 38 dB",
      );
    }
    const inFile = isWhole ? { ...INPUT_KEYS, ...OTHER_KEYS } : network ? INPUT_KEYS : {};
    const [, twice] = Object.entries<string>(inFile).find(([field]) => field in values) ?? [];
    if (twice)
      throw document.errorAt(
        [...path, twice],
        "is in the s-parameters file already; delete one of them",
      );
    if (isWhole) warnIfCoarse({ ...network, noise: undefined });
    if (isWhole && network.noise) {
      warn(
        atPlace(
          "its noise block is not used by a datasheet part; to use it, make the file a touchstone part",
          { file: network.file },
        ),
      );
    }
    return { ...values, noiseTemperature, ...(network && { sParameters: network }) };
  };

  const resolve = (part: WrittenPart, path: KeyPath): Part => {
    if (++parts > LIMITS.circuitParts)
      throw document.errorAt(path, `is past the limit of ${LIMITS.circuitParts} parts`);
    if ("touchstone" in part) {
      const { file } = part.touchstone;
      const network = networks.get(file) ?? readTwoPort(file, [...path, "touchstone", "file"]);
      return { touchstone: { ...part.touchstone, network } };
    }
    if ("datasheet" in part)
      return { datasheet: readDatasheet(part.datasheet, [...path, "datasheet"]) };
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

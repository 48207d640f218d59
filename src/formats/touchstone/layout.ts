import { InputError, type Place } from "../../errors.js";
import { LIMITS } from "../../limits.js";
import type { SMatrix } from "../../rf/network.js";
import { quoted, tooManyPoints } from "../text-lines.js";
import type { MatrixForm } from "./convert-matrix.js";
import { type OptionLine, parseResistances } from "./option-line.js";
import type { Keyword, Preamble } from "./split-sections.js";

/** How to read a file's rows. */
export interface Layout {
  readonly version: 1 | 2;
  readonly ports: number;
  readonly options: OptionLine;
  readonly form: MatrixForm;
  /** The entries of the matrix that each pair of a row stands for. */
  readonly entries: readonly (readonly (keyof SMatrix)[])[];
  /** The descriptors of [Mixed-Mode Order], in capitals. */
  readonly modes?: readonly string[];
}

function choice(
  { keywords }: Preamble,
  keyword: Keyword,
  allowed: readonly string[],
): string | undefined {
  const found = keywords.get(keyword);
  const word = found?.words.join(" ").toLowerCase() ?? "";
  if (!found || allowed.includes(word)) return found && word;
  throw new InputError(
    `[${keyword}] is ${quoted(word)}, but only ${allowed.join(" or ")} can be read`,
    found.place,
  );
}

function missing(keyword: Keyword, place: Place): never {
  throw new InputError(`a version 2 file needs [${keyword}] above its rows; add it`, place);
}

/** Version 1 says it only in the extension. A file with another name shows it in its first row. */
function portsOfVersion1(firstRowLength: number, place: Place): number {
  const named = /\.[syzhg](\d+)p$/i.exec(place.file ?? "")?.[1];
  const ports = named ? Number(named) : firstRowLength === 3 ? 1 : 2;
  if (ports === 1 || ports === 2) return ports;
  throw new InputError(`has ${ports} ports; export the one or two that are needed`, {
    file: place.file,
  });
}

function entriesOf(preamble: Preamble, place: Place): Layout["entries"] {
  const shape = choice(preamble, "Matrix Format", ["full", "lower", "upper"]) ?? "full";
  const order = choice(preamble, "Two-Port Data Order", ["12_21", "21_12"]);
  if (shape !== "full") return [["s11"], ["s21", "s12"], ["s22"]];
  if (order === "12_21") return [["s11"], ["s12"], ["s21"], ["s22"]];
  if (!order && preamble.keywords.size > 0) missing("Two-Port Data Order", place);
  return [["s11"], ["s21"], ["s12"], ["s22"]];
}

function referencesOf(
  { keywords }: Preamble,
  { resistances }: OptionLine,
  ports: number,
  place: Place,
): [number, number] {
  const given = keywords.get("Reference");
  const ohms = given ? parseResistances(given.words, given.place) : resistances;
  if (ohms.length === ports || (ohms.length === 1 && !given)) return [ohms[0], ohms[1] ?? ohms[0]];
  throw new InputError(
    `the number of references is ${ohms.length}, but that of ports is ${ports}; give one for each`,
    given?.place ?? { file: place.file },
  );
}

/** What the preamble says, once the first row is reached. */
export function layoutOf(preamble: Preamble, firstRowLength: number, place: Place): Layout {
  const { options, keywords } = preamble;
  if (!options) {
    throw new InputError(
      "there is no option line above the rows, so their units are unknown; add one, such as # GHz S MA R 50",
      place,
    );
  }
  const version = keywords.size === 0 ? 1 : 2;
  if (version === 2 && !choice(preamble, "Version", ["2.0", "2.1"])) missing("Version", place);
  const ports =
    version === 1
      ? portsOfVersion1(firstRowLength, place)
      : Number(
          choice(preamble, "Number of Ports", ["1", "2"]) ?? missing("Number of Ports", place),
        );
  for (const keyword of ["Number of Frequencies", "Number of Noise Frequencies"] as const) {
    const count = keywords.get(keyword);
    if (count && Number(count.words[0]) > LIMITS.points) throw tooManyPoints(count.place);
  }
  const { parameter } = options;
  if (ports === 1 && (parameter === "H" || parameter === "G")) {
    throw new InputError(`a one-port has no ${parameter}-parameters; check the option line`, place);
  }
  const references = referencesOf(preamble, options, ports, place);
  return {
    version,
    ports,
    options,
    form: { parameter, references, normalized: version === 1 },
    entries: ports === 1 ? [["s11"]] : entriesOf(preamble, place),
    modes: choice(preamble, "Mixed-Mode Order", ports === 1 ? ["s1"] : TWO_PORT_MODES)
      ?.toUpperCase()
      .split(" "),
  };
}

const TWO_PORT_MODES = [
  "s1 s2",
  "s2 s1",
  ...["1,2", "2,1"].flatMap((pair) => [`d${pair} c${pair}`, `c${pair} d${pair}`]),
];

import { atPlace, InputError, type Place } from "../../errors.js";
import { parseNumber } from "../number-text.js";
import { quoted, type ReadOptions, textLines } from "../text-lines.js";
import { type OptionLine, parseOptionLine } from "./option-line.js";

const KEYWORDS = [
  "Version",
  "Number of Ports",
  "Two-Port Data Order",
  "Number of Frequencies",
  "Number of Noise Frequencies",
  "Reference",
  "Matrix Format",
  "Mixed-Mode Order",
  "Begin Information",
  "End Information",
  "Network Data",
  "Noise Data",
  "End",
] as const;
export type Keyword = (typeof KEYWORDS)[number];

/** These may have their arguments on the lines that follow, as [Reference] often does. */
const TAKES_ARGUMENTS: readonly Keyword[] = KEYWORDS.slice(
  0,
  KEYWORDS.indexOf("Begin Information"),
);

/** All that a file says besides its rows, as far as it has been read. */
export interface Preamble {
  options?: OptionLine;
  readonly keywords: Map<Keyword, { readonly words: string[]; readonly place: Place }>;
  /** Real and imaginary parts from a field solver's first `! Port Impedance` comment. */
  portImpedances?: readonly number[];
}

const squeezed = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, "");

/** A spreadsheet pads short lines with its separator, and may open a quote before a comment. */
function unpadded(text: string): string {
  let end = text.length;
  while (end > 0 && ' \t,;"'.includes(text[end - 1])) end--;
  return text.slice(0, end).trim();
}

function readKeyword(text: string, place: Place, { keywords }: Preamble): Keyword {
  const [, name = text, rest = ""] = /^\[([^\]]*)\](.*)$/.exec(text) ?? [];
  const keyword = KEYWORDS.find((known) => squeezed(known) === squeezed(name));
  if (!keyword) {
    throw new InputError(
      `${quoted(text)} is not a keyword of Touchstone 2.1; correct it, or put a ! before it`,
      place,
    );
  }
  if (keywords.has(keyword)) throw new InputError(`[${keyword}] is there twice; keep one`, place);
  keywords.set(keyword, { words: rest.match(/\S+/g) ?? [], place });
  return keyword;
}

function readOptions(text: string, place: Place, preamble: Preamble, { warn }: ReadOptions): void {
  const first = preamble.options;
  try {
    preamble.options ??= parseOptionLine(text, place);
    if (!first || JSON.stringify(parseOptionLine(text, place)) === JSON.stringify(first)) return;
  } catch (error) {
    if (!first) throw error;
  }
  warn?.(atPlace("only the first option line counts, and this one differs from it", place));
}

/** With one or two ports, no keyword has more than two arguments. */
function addArguments(text: string, keyword: Keyword, place: Place, { keywords }: Preamble): void {
  const words = keywords.get(keyword)?.words ?? [];
  if (words.push(...text.split(/\s+/, 3)) <= 2) return;
  throw new InputError(
    `this is too much for [${keyword}] of one or two ports; rows need [Network Data] above them`,
    place,
  );
}

/** Fills in the preamble, and hands over each line of data without its comment. */
export function splitSections(
  text: string,
  options: ReadOptions,
  onData: (data: string, line: number, preamble: Preamble) => void,
): Preamble {
  const { file } = options;
  const preamble: Preamble = { keywords: new Map() };
  let section: Keyword | undefined;
  let hasRows = false;
  for (const { text: whole, number: line } of textLines(text, file)) {
    const comment = whole.indexOf("!");
    if (comment >= 0 && !preamble.portImpedances) {
      const impedances = /^!\s*Port Impedance\s*([-+.\d].*)/i.exec(whole.slice(comment))?.[1];
      preamble.portImpedances = impedances?.trim().split(/\s+/).map(parseNumber);
    }
    const content = unpadded(comment < 0 ? whole : whole.slice(0, comment));
    if (content === "") continue;
    if (section === "Begin Information" && squeezed(content) !== "[endinformation]") continue;
    if (section === "End") {
      throw new InputError("there is more than comments after [End]; remove it", { file, line });
    }
    if (content.startsWith("[")) {
      section = readKeyword(content, { file, line }, preamble);
      if (hasRows && TAKES_ARGUMENTS.includes(section)) {
        throw new InputError(`[${section}] comes after the rows; move it above them`, {
          file,
          line,
        });
      }
    } else if (content.startsWith("#")) {
      // NumPy puts a # of its own before a header.
      readOptions(content.replace(/^#[#\s]*/, ""), { file, line }, preamble, options);
    } else if (section && TAKES_ARGUMENTS.includes(section)) {
      addArguments(content, section, { file, line }, preamble);
    } else {
      hasRows = true;
      onData(content, line, preamble);
    }
  }
  return preamble;
}

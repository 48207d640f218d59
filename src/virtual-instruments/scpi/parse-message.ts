import { ScpiError } from "./scpi-error.js";

export interface Parameter {
  /** Without its quotes. */
  readonly text: string;
  readonly quoted: boolean;
}

/** One command or query of a message. */
export interface MessageUnit {
  /** In capitals, with any leading colon and closing question mark. */
  readonly header: string;
  /** One that is left empty is undefined. */
  readonly parameters: readonly (Parameter | undefined)[];
}

function splitOutsideQuotes(text: string, separator: string): string[] {
  const parts: string[] = [];
  let [start, openQuote] = [0, ""];
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (openQuote) {
      if (character === openQuote) openQuote = "";
    } else if (character === "'" || character === '"') {
      openQuote = character;
    } else if (character === separator) {
      parts.push(text.slice(start, index).trim());
      start = index + 1;
    }
  }
  return [...parts, text.slice(start).trim()];
}

/** The text of each command in a message. */
export function splitUnits(message: string): string[] {
  return splitOutsideQuotes(message, ";").filter((unit) => unit !== "");
}

function parseParameter(text: string): Parameter | undefined {
  if (text === "") return undefined;
  if (!/['"]/.test(text)) return { text, quoted: false };
  if (!/^(?:'(?:[^']|'')*'|"(?:[^"]|"")*")$/.test(text)) throw new ScpiError("syntax");
  const quote = text[0];
  return { text: text.slice(1, -1).replaceAll(quote + quote, quote), quoted: true };
}

/** `headerSyntax` matches the header at the start of the unit. */
export function parseUnit(unit: string, headerSyntax: RegExp): MessageUnit {
  const header = headerSyntax.exec(unit)?.[0];
  if (header === undefined) throw new ScpiError("syntax");
  const rest = unit.slice(header.length);
  return {
    header: header.toUpperCase(),
    parameters: rest === "" ? [] : splitOutsideQuotes(rest, ",").map(parseParameter),
  };
}

/** In order of precedence. A space stands for any run of blanks. */
export const SEPARATORS = ["\t", ";", "|", ",", " "] as const;

/** Unlike strict CSV, text may follow a closing quote, as in the PNA-X's `"A,1"(REAL)`. */
function splitQuoted(text: string, separator: string): string[] {
  const cells: string[] = [];
  let cell = "";
  let state: "start" | "plain" | "quoted" | "closed" = "start";
  for (const character of text) {
    if (state === "quoted") {
      if (character === '"') state = "closed";
      else cell += character;
    } else if (character === '"' && state !== "plain") {
      if (state === "closed") cell += character;
      state = "quoted";
    } else if (separator === " " ? /[ \t]/.test(character) : character === separator) {
      if (separator !== " " || state !== "start") cells.push(cell.trim());
      [cell, state] = ["", "start"];
    } else if (state !== "start" || character !== " ") {
      [cell, state] = [cell + character, "plain"];
    }
  }
  return [...cells, cell.trim()];
}

/** Twice as fast as `split` on short lines. */
function splitPlain(text: string, separator: string): string[] {
  const cells: string[] = [];
  for (let start = 0; start <= text.length; ) {
    const found = text.indexOf(separator, start);
    const end = found < 0 ? text.length : found;
    if (separator !== " " || end > start) cells.push(text.slice(start, end).trim());
    start = end + 1;
  }
  return cells;
}

/** The words between spaces and tabs. */
export function splitWords(text: string): string[] {
  return splitPlain(text.includes("\t") ? text.replaceAll("\t", " ") : text, " ");
}

/** A line's cells, trimmed and unquoted, without the empty ones at its end. */
export function splitCells(text: string, separator: string): string[] {
  let cells: string[];
  if (text.includes('"')) cells = splitQuoted(text, separator);
  else if (separator === " ") cells = splitWords(text.trim());
  else cells = splitPlain(text, separator);
  while (cells.length > 0 && cells[cells.length - 1] === "") cells.pop();
  return cells;
}

/** Whether a quoted cell is still open at the end of this text. */
export function endsInsideQuotes(text: string): boolean {
  if (!text.includes('"')) return false;
  return /(^|[,;\t|]) *"[^"]*$/.test(text.replace(/(^|[,;\t|] *| )"(?:[^"]|"")*"(?!")/g, "$1x"));
}

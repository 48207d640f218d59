import { InputError } from "../../errors.js";

/** Quoted text, an escape, or any one character. Other backslashes stay, as Windows paths need. */
const PIECE = /'([^']*)'|"((?:\\.|[^"\\])*)"|\\([\s'"\\])|(.)/gs;
const SHELL_OPERATOR = /^[|&;<>]$/;

/** Splits a command into words by a shell's rules of quoting, and expands nothing. */
export function splitCommand(command: string): string[] {
  const words: string[] = [];
  let word: string | undefined;
  for (const [, single, double, escaped, plain = ""] of `${command} `.matchAll(PIECE)) {
    if (plain === "'" || plain === '"') {
      throw new InputError(
        `--command has a ${plain} that is never closed; close it, or write \\${plain}`,
      );
    }
    if (SHELL_OPERATOR.test(plain)) {
      throw new InputError(
        `--command runs without a shell, so its ${plain} would do nothing; quote it, or put the steps in a script`,
      );
    }
    if (/\s/.test(plain)) {
      if (word !== undefined) words.push(word);
      word = undefined;
    } else {
      word = (word ?? "") + (single ?? double?.replace(/\\(["\\])/g, "$1") ?? escaped ?? plain);
    }
  }
  if (word !== undefined) words.push(word);
  if (words[0]) return words;
  throw new InputError(
    '--command names no program; write, for example, --command "python3 mine.py {measurement} {out}"',
  );
}

function quoteWord(word: string): string {
  if (/^[\w@+=:,./-]+$/.test(word)) return word;
  if (process.platform === "win32") return `"${word.replaceAll('"', '\\"')}"`;
  return `'${word.replaceAll("'", "'\\''")}'`;
}

/** A line that gives these words when it is pasted into a shell. */
export const joinCommand = (words: readonly string[]): string => words.map(quoteWord).join(" ");

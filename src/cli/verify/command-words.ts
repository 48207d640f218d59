import { InputError } from "../../errors.js";

/** Quoted text, an escape, or any one character; and what a backslash escapes inside double quotes. */
const POSIX = { piece: /'([^']*)'|"((?:\\.|[^"\\])*)"|\\([\s'"\\])|(.)/gs, escape: /\\(["\\])/g };
/** There a backslash belongs to a path, as in \\server\share\, so it escapes only a double quote. */
const WINDOWS = { piece: /'([^']*)'|"((?:\\"|[^"])*)"|\\(")|(.)/gs, escape: /\\(")/g };
const SHELL_OPERATOR = /^[|&;<>]$/;

/** Splits a command into words by a shell's rules of quoting, and expands nothing. */
export function splitCommand(command: string, platform = process.platform): string[] {
  const rules = platform === "win32" ? WINDOWS : POSIX;
  const words: string[] = [];
  let word: string | undefined;
  for (const [, single, double, escaped, plain = ""] of `${command} `.matchAll(rules.piece)) {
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
      word = (word ?? "") + (single ?? double?.replace(rules.escape, "$1") ?? escaped ?? plain);
    }
  }
  if (word !== undefined) words.push(word);
  if (words[0]) return words;
  throw new InputError(
    '--command names no program; write, for example, --command "python3 mine.py {measurement} {out}"',
  );
}

const PLACEHOLDER = /\{(measurement|out)\}/g;
/** A word such as `f('{out}')` or `run {out}` is a script that another program will read. */
const SCRIPT = /[\s'"(;]/;
const SCRIPT_SYNTAX = /['"`$%&|;<>\n]/;

/** Puts the paths in for their placeholders. A path stays text, and never becomes part of a script. */
export function fillPaths(
  words: readonly string[],
  paths: Readonly<Record<"measurement" | "out", string>>,
): string[] {
  return words.map((word) =>
    word.replace(PLACEHOLDER, (placeholder, name: keyof typeof paths) => {
      const syntax = SCRIPT.test(word) && SCRIPT_SYNTAX.exec(paths[name]);
      if (!syntax) return paths[name];
      throw new InputError(
        `--command has ${placeholder} inside a script, which would obey the ${syntax[0]} in ${paths[name]}; pass it as a word of its own, or set TMPDIR (TEMP on Windows) to a plainer folder`,
      );
    }),
  );
}

function quoteWord(word: string): string {
  if (/^[\w@+=:,./-]+$/.test(word)) return word;
  if (process.platform === "win32") return `"${word.replaceAll('"', '\\"')}"`;
  return `'${word.replaceAll("'", "'\\''")}'`;
}

/** A line that gives these words when it is pasted into a shell. */
export const joinCommand = (words: readonly string[]): string => words.map(quoteWord).join(" ");

/** This very command, narrowed to one case. It names Node and the script, which need no PATH. */
export function replayCommand(name: string): string {
  const words = [process.execPath, ...process.argv.slice(1)];
  const others = words.filter((word, place) => word !== "--case" && words[place - 1] !== "--case");
  const end = others.includes("--") ? others.indexOf("--") : others.length;
  return joinCommand(others.toSpliced(end, 0, "--case", name));
}

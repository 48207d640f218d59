import {
  type Document,
  isAlias,
  isCollection,
  isNode,
  isPair,
  isScalar,
  Lexer,
  LineCounter,
  type Pair,
  parseDocument,
  visit,
} from "yaml";
import { InputError } from "../../errors.js";
import { LIMITS } from "../../limits.js";

/** Each `feedback` takes three levels, and the keys around the circuit a few more. */
export const MAX_DEPTH = 3 * LIMITS.circuitDepth + 6;
export const TOO_DEEP = `is nested too deeply; the limit is ${LIMITS.circuitDepth} levels of feedback`;
const TOO_MANY = `is over the limit of ${LIMITS.yamlValues} keys and values, with its aliases expanded`;

/** Under these keys, `007` and `1.10` are text, and keep their spelling. */
const TEXT_KEYS: readonly unknown[] = ["name", "file", "trace", "cooldown", "notes"];

export interface ParsedYaml {
  readonly document: Document;
  readonly lines: LineCounter;
  readonly data: unknown;
}

/** What the tokens alone show to be too large, before any costly work on them. */
function sizeProblem(text: string): string | undefined {
  let [brackets, dashes, aliases, marks] = [0, 0, 0, 0];
  for (const token of new Lexer().lex(text)) {
    if (token === "[" || token === "{") brackets++;
    else if (token === "]" || token === "}") brackets--;
    else if (token === "-" || token === "?") dashes++;
    else if (token.includes("\n")) dashes = 0;
    else if (token.startsWith("*")) aliases++;
    if (/^[^\s#]/.test(token)) marks++;
    if (Math.max(brackets, dashes) > MAX_DEPTH) return TOO_DEEP;
    if (aliases > LIMITS.yamlAliases) return `is over the limit of ${LIMITS.yamlAliases} aliases`;
    // A value takes two tokens, and the mark that follows it a third.
    if (marks > 3 * LIMITS.yamlValues) return TOO_MANY;
  }
  return undefined;
}

function keepSpelling({ key, value }: Pair): void {
  if (!isScalar(key) || !isNode(value) || !TEXT_KEYS.includes(key.value)) return;
  visit(value, {
    Scalar(_, scalar) {
      if (["number", "boolean"].includes(typeof scalar.value)) scalar.value = scalar.source;
    },
  });
}

/** Refuses repeated keys and aliases that multiply. The library's own checks take quadratic time. */
function checkTree(root: unknown, refuse: (cause: string, node: unknown) => never): void {
  const anchored = new Map<string, number>();
  const sizeOf = (node: unknown): number => {
    if (isPair(node)) {
      keepSpelling(node);
      return sizeOf(node.key) + sizeOf(node.value);
    }
    if (isAlias(node)) {
      const cause = `the alias *${node.source} has no finished anchor above it; add one, or put the text in quotes`;
      return anchored.get(node.source) ?? refuse(cause, node);
    }
    if (!isNode(node)) return 0;
    if (node.anchor) anchored.delete(node.anchor);
    let size = 1;
    const seen = new Set<string>();
    for (const item of isCollection(node) ? node.items : []) {
      if (isPair(item) && isScalar(item.key) && typeof item.key.value !== "symbol") {
        const key = String(item.key.value);
        if (seen.has(key)) refuse(`the key "${key}" is there twice; keep one`, item.key);
        seen.add(key);
      }
      size += sizeOf(item);
    }
    if (size > LIMITS.yamlValues) refuse(TOO_MANY, node);
    if (node.anchor) anchored.set(node.anchor, size);
    return size;
  };
  sizeOf(root);
}

/** Parses YAML at a cost that its length bounds. */
export function parseYaml(saved: string, file: string): ParsedYaml {
  if (saved.length > LIMITS.yamlBytes) {
    const limit = `${LIMITS.yamlBytes / 1024} kB`;
    throw new InputError(`is over the limit of ${limit} for a scenario or manifest`, { file });
  }
  // Text that is copied from a web page has no-break spaces, which YAML does not count as blanks.
  const text = saved
    .replace(/^\uFEFF/, "")
    .replace(/\r\n?/g, "\n")
    .replace(/^[ \u00a0-]*(?:[\w-]{1,40}:[ \u00a0]+)?/gm, (start) =>
      start.replaceAll("\u00a0", " "),
    );
  const problem = text.includes("\0") ? "is not a text file; save it as UTF-8" : sizeProblem(text);
  if (problem) throw new InputError(problem, { file });
  const lines = new LineCounter();
  const document = parseDocument(text, {
    lineCounter: lines,
    prettyErrors: false,
    merge: true,
    uniqueKeys: false,
    logLevel: "error",
  });
  const errorAt = (cause: string, offset = 0): InputError =>
    new InputError(cause, { file, line: lines.linePos(offset).line });
  const [fault] = document.errors;
  if (fault) {
    const hint =
      fault.code === "BAD_DQ_ESCAPE" ? "; write a Windows path without double quotes" : "";
    throw errorAt(`is not valid YAML: ${fault.message.slice(0, 200)}${hint}`, fault.pos[0]);
  }
  checkTree(document.contents, (cause, node) => {
    throw errorAt(cause, isNode(node) ? node.range?.[0] : 0);
  });
  try {
    return { document, lines, data: document.toJS({ maxAliasCount: -1 }) };
  } catch (error) {
    throw new InputError(`is not valid YAML: ${(error as Error).message}`, { file });
  }
}

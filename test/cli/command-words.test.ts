import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { joinCommand, splitCommand } from "../../src/cli/verify/command-words.js";

test.each([
  ["  python3  mine.py\t{out} ", ["python3", "mine.py", "{out}"]],
  [`"my tool" 'a "b"' c\\ d "" it\\'s`, ["my tool", 'a "b"', "c d", "", "it's"]],
  [`matlab -batch "f('{out}'); g(\\"x\\")"`, ["matlab", "-batch", `f('{out}'); g("x")`]],
  ['C:\\tools\\a.exe "C:\\my lab\\b"', ["C:\\tools\\a.exe", "C:\\my lab\\b"]],
  ["a $HOME * --x='1 2'", ["a", "$HOME", "*", "--x=1 2"]],
])("splits %s", (command, words) => {
  expect(splitCommand(command)).toEqual(words);
});

test.each([
  ["a 'b", /never closed/],
  ['a "b\\"', /never closed/],
  ["a > b", /without a shell/],
  ["a && b", /without a shell/],
  [" ", /names no program/],
])("refuses %s", (command, message) => {
  expect(() => splitCommand(command)).toThrow(message);
});

test.skipIf(process.platform === "win32")("a shell reads back the words that were joined", () => {
  const words = ["a b", "it's", '"', "$HOME", "*", "", "\\", "{out}", "~", "φ\nc"];
  const printed = execFileSync("sh", ["-c", joinCommand(["printf", "%s|", ...words])]);
  expect(String(printed)).toBe(`${words.join("|")}|`);
});

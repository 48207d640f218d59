import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { fillPaths, joinCommand, splitCommand } from "../../src/cli/verify/command-words.js";
import { scratchFolder } from "../support/cli.js";

test.each([
  ["  python3  mine.py\t{out} ", ["python3", "mine.py", "{out}"]],
  [`"my tool" 'a "b"' c\\ d "" it\\'s`, ["my tool", 'a "b"', "c d", "", "it's"]],
  [`matlab -batch "f('{out}'); g(\\"x\\")"`, ["matlab", "-batch", `f('{out}'); g("x")`]],
  ['C:\\tools\\a.exe "C:\\my lab\\b"', ["C:\\tools\\a.exe", "C:\\my lab\\b"]],
  ["a $HOME * --x='1 2'", ["a", "$HOME", "*", "--x=1 2"]],
])("splits %s", (command, words) => {
  expect(splitCommand(command, "linux")).toEqual(words);
});

test.each([
  ["a 'b", /never closed/],
  ['a "b\\"', /never closed/],
  ["a > b", /without a shell/],
  ["a && b", /without a shell/],
  [" ", /names no program/],
])("refuses %s", (command, message) => {
  expect(() => splitCommand(command, "linux")).toThrow(message);
});

test.skipIf(process.platform === "win32")("a shell reads back the words that were joined", () => {
  const words = ["a b", "it's", '"', "$HOME", "*", "", "\\", "{out}", "~", "φ\nc"];
  const printed = execFileSync("sh", ["-c", joinCommand(["printf", "%s|", ...words])]);
  expect(String(printed)).toBe(`${words.join("|")}|`);
});

test.each([
  [
    String.raw`\\lab\share\run.cmd "\\lab\my share\a.py"`,
    [String.raw`\\lab\share\run.cmd`, String.raw`\\lab\my share\a.py`],
  ],
  [String.raw`a C:\data\ "C:\my data\"`, ["a", "C:\\data\\", "C:\\my data\\"]],
  [String.raw`matlab -batch "f(\"x\")"`, ["matlab", "-batch", 'f("x")']],
])("on Windows splits %s", (command, words) => {
  expect(splitCommand(command, "win32")).toEqual(words);
});

test("a path may hold anything, unless it would land inside a script", () => {
  const paths = { measurement: "/plain path/m.yaml", out: "/it's $& {out}" };
  expect(fillPaths(["{out}", "--out={out}", "f('{measurement}')"], paths)).toEqual([
    paths.out,
    `--out=${paths.out}`,
    "f('/plain path/m.yaml')",
  ]);
  expect(() => fillPaths(["sh", "-c", "ls {out}"], paths)).toThrow(
    /inside a script, which would obey the '/,
  );
});

test.skipIf(process.platform === "win32")(
  "told that it is on Windows, it hands a batch file to cmd.exe with its paths quoted",
  () => {
    const folder = scratchFolder();
    const [shell, batch, seen] = ["cmd", "mine.cmd", "seen"].map((name) => join(folder, name));
    writeFileSync(shell, `#!/bin/sh\necho "$@" > '${seen}'\n`, { mode: 0o755 });
    writeFileSync(batch, "@echo off\r\n");
    const [program, library] = ["cli/verify/outside-program", "index"].map((name) =>
      pathToFileURL(resolve(`dist/${name}.js`)),
    );
    const script = `
    const { runVerify, builtInSuite } = await import("${library}");
    Object.defineProperty(process, "platform", { value: "win32" });
    const { outsideProgram } = await import("${program}");
    await runVerify(outsideProgram('"${batch}" "a&b" {measurement} {out}', 60), { cases: builtInSuite().slice(0, 1) });`;
    execFileSync(process.execPath, ["--input-type=module", "-e", script], {
      env: { ...process.env, comspec: shell, TEMP: folder },
    });
    expect(readFileSync(seen, "utf8")).toMatch(
      / \/c "".*mine\.cmd" "a&b" ".*measurement\.yaml" ".*out""/,
    );
  },
);

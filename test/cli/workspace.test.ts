import {
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { Workspace } from "../../src/cli/workspace.js";
import { LIMITS } from "../../src/limits.js";
import { scratchFolder } from "../support/cli.js";

function setUp() {
  const folder = scratchFolder();
  const file = join(folder, "a.csv");
  writeFileSync(file, "old");
  return { folder, file, workspace: new Workspace() };
}
const files = (...names) => new Map(names.map((name) => [name, "new"]));

it("writes into new folders, and leaves nothing else", () => {
  const { folder, workspace } = setUp();
  workspace.write(folder, files("a.csv", "b/c.csv"));
  expect(readdirSync(folder)).toEqual(["a.csv", "b"]);
  expect(readFileSync(join(folder, "b", "c.csv"), "utf8")).toBe("new");
});

it("never overwrites an input, under any name", () => {
  const { folder, file, workspace } = setUp();
  linkSync(file, join(folder, "same.csv"));
  workspace.read(join(folder, "same.csv"));
  expect(() => workspace.write(folder, files("a.csv"))).toThrow(/is an input of this command/);
});

it("lets no file land outside the folder", () => {
  const { folder, workspace } = setUp();
  const out = join(folder, "out");
  mkdirSync(out);
  symlinkSync(folder, join(out, "link"), "junction");
  for (const name of ["../a.csv", "../new/a.csv", "link/a.csv"]) {
    expect(() => workspace.write(out, files(name))).toThrow(/would land outside/);
  }
});

it("leaves earlier results whole when one file cannot be written", () => {
  const { folder, file, workspace } = setUp();
  mkdirSync(join(folder, "report.html"));
  expect(() => workspace.write(folder, files("a.csv", "report.html"))).toThrow(/is a folder/);
  expect(readFileSync(file, "utf8")).toBe("old");
});

it("says why a file cannot be read", () => {
  const { folder, file, workspace } = setUp();
  expect(() => workspace.read(folder)).toThrow(/is a folder/);
  expect(() => workspace.read(join(folder, "b.csv"))).toThrow(/no such file$/);
  truncateSync(file, LIMITS.fileBytes + 1);
  expect(() => workspace.read(file)).toThrow(/over the limit of 256 MB/);
});

it.skipIf(process.platform !== "linux")("explains paths that work only on Windows", () => {
  const { file, workspace } = setUp();
  expect(() => workspace.readerBeside(file)("A.CSV")).toThrow(/did you mean "a.csv"/);
  expect(() => workspace.readerBeside(file)("C:/data/a.csv")).toThrow(/no drive letters/);
});

import { execFileSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { scratchFolder } from "../support/cli.js";
import { examplesOf, runExamples, TUTORIALS } from "../support/manual.js";
import { hasProgram, hasPythonModule } from "../support/peers.js";

const run = (cwd, program, ...args) =>
  execFileSync(program, args, { cwd, encoding: "utf8", stdio: "pipe" });

/** Installing fetches the dependencies, and from git also builds. */
const SLOW = 600_000;

const PROGRAM = `
import { type NoiseWaves, noiseTemperature, type Uncertainties } from "noisewave";
import type { loadScenario } from "noisewave/node";
import { sweepArbitrary } from "noisewave/testing";
export type Unused = [Uncertainties["tb"], ReturnType<typeof loadScenario>["sweep"]];
const waves: NoiseWaves = { ta: 3, tb: 3, correlation: { re: 0, im: 0 } };
console.log(noiseTemperature(waves, { re: 0.5, im: 0 }), typeof sweepArbitrary);
`;

/** Packing builds, so it gets a copy: other tests are using dist. */
function tarballIn(copy) {
  for (const file of run(".", "git", "ls-files", "-z").split("\0").filter(existsSync)) {
    cpSync(file, join(copy, file));
  }
  symlinkSync(resolve("node_modules"), join(copy, "node_modules"));
  run(copy, "npm", "pack");
  return join(copy, `noisewave-${JSON.parse(readFileSync("package.json", "utf8")).version}.tgz`);
}

const SOURCES = { "a tarball": tarballIn, "a git URL": () => `git+${pathToFileURL(resolve("."))}` };

describe.skipIf(!hasProgram("npm") || !hasProgram("git")).each(Object.keys(SOURCES))(
  "the package, installed from %s,",
  (source) => {
    let root = "";
    beforeAll(() => {
      root = mkdtempSync(join(tmpdir(), "noisewave-"));
      mkdirSync(join(root, "project"));
      writeFileSync(join(root, "project", "package.json"), '{ "private": true, "type": "module" }');
      run(
        join(root, "project"),
        "npm",
        "install",
        "--prefer-offline",
        SOURCES[source](join(root, "copy")),
      );
    }, SLOW);
    afterAll(() => rmSync(root, { recursive: true, force: true }));

    /** A folder that holds nothing but the one installation. */
    function emptyProject() {
      const project = scratchFolder();
      symlinkSync(join(root, "project", "node_modules"), join(project, "node_modules"));
      return project;
    }

    it("runs the main job, and writes the lab page", () => {
      const project = emptyProject();
      const bin = join(project, "node_modules", ".bin", "noisewave");
      expect(
        JSON.parse(run(project, bin, "run", "paper", "--json")).methods.fit.tb.rms_percent,
      ).toBeLessThan(20);
      run(project, bin, "lab");
      expect(existsSync(join(project, "out", "lab.html"))).toBe(true);
    });

    it("has a library that is typed, and bundles for a browser", () => {
      const project = emptyProject();
      writeFileSync(join(project, "program.mts"), PROGRAM);
      run(
        project,
        resolve("node_modules/.bin/tsc"),
        "--strict",
        "--module",
        "nodenext",
        "program.mts",
      );
      const [entry, outfile] = [join(project, "program.mjs"), join(project, "bundle.mjs")];
      buildSync({
        entryPoints: [entry],
        bundle: true,
        platform: "browser",
        format: "esm",
        outfile,
      });
      for (const file of [entry, outfile]) {
        expect(run(project, process.execPath, file)).toMatch(/5.* function\n/);
      }
    });

    it.skipIf(!hasPythonModule("pyvisa_py")).each(TUTORIALS)(
      "runs %s as written",
      { timeout: SLOW },
      (page) => {
        expect(examplesOf(page)).not.toEqual([]);
        return runExamples(emptyProject(), examplesOf(page));
      },
    );
  },
);

import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { describe, expect, it } from "vitest";
import { scratchFolder } from "../support/cli.js";
import { hasProgram } from "../support/peers.js";

const run = (cwd, program, ...args) =>
  execFileSync(program, args, { cwd, encoding: "utf8", stdio: "pipe" });

/** Installing fetches the dependencies, and from git also builds. */
const INSTALL = { timeout: 600_000 };

const PROGRAM = `
import { type NoiseWaves, noiseTemperature } from "noisewave";
import { sweepArbitrary } from "noisewave/testing";
const waves: NoiseWaves = { ta: 3, tb: 3, correlation: { re: 0, im: 0 } };
console.log(noiseTemperature(waves, { re: 0.5, im: 0 }), typeof sweepArbitrary);
`;

function installed(source) {
  const project = scratchFolder();
  writeFileSync(join(project, "package.json"), '{ "private": true, "type": "module" }');
  run(project, "npm", "install", "--prefer-offline", source);
  return project;
}

function expectWorkingCommand(project) {
  const bin = join(project, "node_modules", ".bin", "noisewave");
  expect(run(project, bin, "run", "paper")).toMatch(/^fit .* 100 %$/m);
  run(project, bin, "init");
  expect(
    JSON.parse(run(project, bin, "budget", "scenario.yaml", "--trials", "40", "--json")).trials,
  ).toBe(40);
  run(project, bin, "lab");
  expect(existsSync(join(project, "out", "lab.html"))).toBe(true);
}

describe.skipIf(!hasProgram("npm") || !hasProgram("git"))(
  "the package, outside the checkout",
  () => {
    it(
      "installs from npm pack, and its library is typed and bundles for a browser",
      INSTALL,
      () => {
        // Packing builds, so it gets a copy: other tests are using dist.
        const copy = scratchFolder();
        for (const file of run(".", "git", "ls-files", "-z").split("\0").filter(existsSync)) {
          cpSync(file, join(copy, file));
        }
        symlinkSync(resolve("node_modules"), join(copy, "node_modules"));
        run(copy, "npm", "pack");
        const { version } = JSON.parse(readFileSync("package.json", "utf8"));
        const project = installed(join(copy, `noisewave-${version}.tgz`));
        expectWorkingCommand(project);

        writeFileSync(join(project, "program.ts"), PROGRAM);
        run(
          project,
          resolve("node_modules/.bin/tsc"),
          "--strict",
          "--module",
          "nodenext",
          "program.ts",
        );
        const [entry, outfile] = [join(project, "program.js"), join(project, "bundle.js")];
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
      },
    );

    it("installs from a git URL", INSTALL, () => {
      expectWorkingCommand(installed(`git+${pathToFileURL(resolve("."))}`));
    });
  },
);

import { spawnSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { describe, expect, it } from "vitest";
import { BIN, noisewave, scratchFolder } from "../support/cli.js";
import { hasProgram } from "../support/peers.js";

const PAGES = [
  "README.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

const blocks = (page, language) =>
  [
    ...readFileSync(page, "utf8").matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, "gms")),
  ].map(([, text]) => text);

/** A server never ends, so the pyvisa test runs the blocks that start one or talk to it. */
const commandsOf = (page) =>
  blocks(page, "sh")
    .filter((block) => /^noisewave /m.test(block) && !/noisewave serve|three_cooldowns/.test(block))
    .join("");

/** A folder with the files that the examples take a reader to have. */
function readersFolder(page) {
  const folder = scratchFolder();
  noisewave("simulate", "paper", "--out", folder);
  noisewave("model", "paper", "--out", join(folder, "model"));
  renameSync(join(folder, "model", "amplifier.s2p"), join(folder, "lna.s2p"));
  const starts = /^noisewave init( --from \w+)? *(#.*)?$/m.test(commandsOf(page));
  for (const name of ["lna.yaml", ...(starts ? [] : ["scenario.yaml"])]) {
    writeFileSync(join(folder, name), readFileSync("templates/scenario.yaml"));
  }
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(resolve("."), join(folder, "node_modules", "noisewave"));
  symlinkSync(resolve("node_modules/fast-check"), join(folder, "node_modules", "fast-check"));
  symlinkSync(resolve("examples"), join(folder, "examples"));
  return folder;
}

function expectSuccess(cwd, program, ...args) {
  const { status, stderr } = spawnSync(program, args, { cwd, encoding: "utf8" });
  expect(status, stderr).toBe(0);
}

describe.skipIf(!hasProgram("bash") || !hasProgram("python3"))("the manual's examples", () => {
  const pages = PAGES.filter((page) => commandsOf(page) !== "" || blocks(page, "js").length > 0);

  it.each(pages)("run in %s", { timeout: 600_000 }, (page) => {
    const folder = readersFolder(page);
    const alias = `noisewave() { "${process.execPath}" "${BIN}" "$@"; }`;
    expectSuccess(folder, "bash", "-ec", `${alias}\nset -v\n${commandsOf(page)}`);
    for (const program of blocks(page, "js")) {
      writeFileSync(join(folder, "example.mjs"), program);
      expectSuccess(folder, process.execPath, "example.mjs");
    }
  });
});

it.each(PAGES)("the links of %s lead to files and headings that exist", (page) => {
  const anchor = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d -]/gu, "")
      .replaceAll(" ", "-");
  const links = [...readFileSync(page, "utf8").matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)];
  const broken = links.filter(([, path, fragment]) => {
    const target = path === "" ? page : join(dirname(page), path);
    if (!existsSync(target)) return true;
    const headings = () => [...readFileSync(target, "utf8").matchAll(/^#+ (.*)$/gm)];
    return (
      fragment !== undefined && !headings().some(([, heading]) => anchor(heading) === fragment)
    );
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

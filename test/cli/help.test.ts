import { expect, it } from "vitest";
import { noisewave } from "../support/cli.js";

const COMMANDS =
  "run model simulate extract budget merge design verify serve convert lab init".split(" ");

it.each(COMMANDS)("%s --help has an example", (command) => {
  const { status, stdout } = noisewave(command, "--help");
  expect(status).toBe(0);
  expect(stdout).toMatch(new RegExp(`Examples:\\n\\s+noisewave ${command}`));
});

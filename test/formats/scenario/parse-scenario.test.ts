import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { InputError } from "../../../src/errors.js";
import { parseScenario } from "../../../src/formats/scenario/parse-scenario.js";
import { distributionsIn } from "../../../src/numeric/distribution.js";
import { REFERENCE, referenceScenario } from "../../support/reference.js";

const edited = (from, to, options) =>
  parseScenario(readFileSync(REFERENCE, "utf8").replace(from, to), {
    file: "lna.yaml",
    ...options,
  });

describe("parseScenario", () => {
  it("gives SI values under camel-case keys", () => {
    const { sweep, lines, amplifier } = referenceScenario();
    expect(sweep).toEqual({ start: 4e9, stop: 20e9, points: 1601 });
    expect(lines).toEqual([{ name: "short", length: 0.08, velocityFactor: 0.77 }]);
    expect(amplifier.circuit[6]).toEqual({
      transistor: { model: "inp", sourceInductance: 79.8e-12 },
    });
  });

  it("labels each distribution with its key", () => {
    const scenario = referenceScenario(
      "amplifier.transistors.inp.td={ normal: [250 K, 20 K] }",
      "bench.gain-drift={ uniform: [-0.1 dB, 0.1 dB] }",
    );
    expect(distributionsIn(scenario).map(({ key }) => key)).toEqual([
      "amplifier.transistors.inp.td",
      "bench.gain-drift",
    ]);
  });

  it.each([
    [
      "length:",
      "lenght:",
      'lna.yaml:41: lines.0.lenght is not a known key; did you mean "length"?',
    ],
    ["delay: 23.3 ps", "dealy: 23.3 ps", /^lna.yaml:22: amplifier.circuit.0.line.dealy .*"delay"/],
    ["model: inp", "model: imp", /^lna.yaml:28: .*model is "imp".*did you mean "inp"/],
    ["{ r: 2500 ohm }", "{}", /^lna.yaml:31: .*shunt needs at least one of r, l and c/],
    ["td: 250 K", "td: -250 K", /^lna.yaml:20: .*td is "-250 K", but must be zero or more/],
    ["stop: 20 GHz", "stop: 20 MHz", /^lna.yaml:4: sweep must stop above its start/],
    ["stop: 20 GHz", "stop: 4.00000001 GHz", /^lna.yaml:4: sweep has points too close/],
    ["version: 1", "version: 2", /^lna.yaml:1: version is 2.*newer/],
    [
      "lines:",
      "lines:\n  - { name: Short, length: 0 mm }",
      /^lna.yaml:42: lines.1.name is the name of an earlier line/,
    ],
    [
      "shunt: { r: 117 ohm }",
      "touchstone: { file: a.s2p }",
      /^lna.yaml:39: .*file cannot be read: a.s2p/,
    ],
  ])("refuses %s written as %s", (from, to, message) => {
    expect(() => edited(from, to)).toThrow(InputError);
    expect(() => edited(from, to)).toThrow(message);
  });

  it("refuses a one-port file as a part", () => {
    const readFile = (name) => ({
      name,
      bytes: new TextEncoder().encode("# GHz S MA R 50\n1 0.5 0\n"),
    });
    expect(() =>
      edited("shunt: { r: 117 ohm }", "touchstone: { file: a.s1p }", { readFile }),
    ).toThrow(/one-port file/);
  });

  it("blames --set for a value that came from it", () => {
    expect(() => referenceScenario("lines.0.length=80")).toThrow(/^--set lines.0.length: /);
  });
});

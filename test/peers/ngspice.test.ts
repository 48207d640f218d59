import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, it } from "vitest";
import { modelAmplifier } from "../../src/model/model-amplifier.js";
import { abs, abs2, complex, div, scale, sub } from "../../src/numeric/complex.js";
import { BOLTZMANN } from "../../src/rf/constants.js";
import { sMatrixAt } from "../../src/rf/network.js";
import { noiseTemperature, noiseWavesAt } from "../../src/rf/noise-waves.js";
import { between } from "../../src/testing/between.js";
import { amplifierArbitrary, transistorArbitrary } from "../../src/testing/index.js";
import { BAND, mixedCircuit } from "../support/circuits.js";
import { scratchFolder } from "../support/cli.js";
import { expectNear } from "../support/close.js";
import { hasProgram } from "../support/peers.js";
import { netlist } from "./netlist.js";

/** Four impedances that lie on no one circle, so they fix all four noise parameters. */
const SOURCES = [complex(50, 0), complex(15, 0), complex(120, 0), complex(40, 60)];

/** The voltages at both ports for 1 V behind the source, and the noise density at the far port. */
function runNgspice(folder, circuit, hertz, source, [near, far]) {
  const file = join(folder, "circuit.cir");
  const deck = [
    "Generated circuit",
    circuit,
    "Vdrive drive 0 dc 0 ac 1",
    `Rdrive drive coil ${source.re} noisy=0`,
    source.im ? `Ldrive coil ${near} ${source.im / (2 * Math.PI * hertz)}` : `Vcoil coil ${near} 0`,
    `Rload ${far} 0 50 noisy=0`,
    // The circuit is linear, and may have no operating point.
    ".options noopac rshunt=1e15",
    ".control",
    "set numdgt=14",
    `ac lin 1 ${hertz} ${hertz}`,
    `print v(${near}) v(${far})`,
    `noise v(${far}) Vdrive lin 1 ${hertz} ${hertz}`,
    "print onoise_spectrum",
    "quit",
    ".endc",
    ".end",
  ];
  writeFileSync(file, deck.join("\n"));
  const printed = execFileSync("ngspice", ["-b", file], { encoding: "utf8", stdio: "pipe" });
  const value = (name) => {
    const line = printed.split("\n").find((candidate) => candidate.startsWith(`${name} = `));
    return complex(...line.split("=")[1].split(",").map(Number));
  };
  return { near: value(`v(${near})`), far: value(`v(${far})`), noise: value("onoise_spectrum").re };
}

function expectAgreement(folder, design, hertz, kelvin) {
  const amplifier = modelAmplifier(design, Float64Array.of(hertz), kelvin);
  const s = sMatrixAt(amplifier, 0);
  const circuit = netlist(design, kelvin);
  for (const [ports, reflection, transmission] of [
    [["in", "out"], s.s11, s.s21],
    [["out", "in"], s.s22, s.s12],
  ]) {
    const { near, far } = runNgspice(folder, circuit, hertz, SOURCES[0], ports);
    expectNear(reflection, sub(scale(near, 2), complex(1)), 1e-8);
    expectNear(transmission, scale(far, 2), 1e-7 * abs(transmission));
  }
  for (const source of SOURCES) {
    const { far, noise } = runNgspice(folder, circuit, hertz, source, ["in", "out"]);
    const wanted = noise ** 2 / abs2(far) / (4 * BOLTZMANN * source.re);
    const gamma = div(complex(source.re - 50, source.im), complex(source.re + 50, source.im));
    expectNear(
      noiseTemperature(noiseWavesAt(amplifier.waves, 0), gamma),
      wanted,
      1e-5 * wanted + 1e-6,
    );
  }
}

describe.skipIf(!hasProgram("ngspice"))("the model against ngspice", () => {
  const conditions = [between(BAND.start, BAND.stop), between(4, 300)];

  it("agrees on generated amplifiers", () => {
    const folder = scratchFolder();
    fc.assert(
      fc.property(amplifierArbitrary(BAND), ...conditions, (design, hertz, kelvin) =>
        expectAgreement(folder, design, hertz, kelvin),
      ),
      { numRuns: 15, endOnFailure: true },
    );
  });

  it("agrees on any mixture of parts, with feedback and temperatures of their own", () => {
    const folder = scratchFolder();
    fc.assert(
      fc.property(
        transistorArbitrary(BAND),
        mixedCircuit,
        ...conditions,
        (fet, circuit, hertz, kelvin) =>
          expectAgreement(folder, { transistors: { fet }, circuit }, hertz, kelvin),
      ),
      { numRuns: 50, endOnFailure: true },
    );
  });
});

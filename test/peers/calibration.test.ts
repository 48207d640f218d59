import { execFileSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { polar } from "../../src/numeric/complex.js";
import { complexArrayOf, complexAt } from "../../src/numeric/complex-array.js";
import { createRandom } from "../../src/numeric/random.js";
import { PnaX } from "../../src/virtual-instruments/pna-x/pna-x.js";
import { rawPort, readReflection } from "../../src/virtual-instruments/pna-x/test-port.js";
import { SEAMLESS } from "../../src/virtual-instruments/termination.js";
import { expectNear } from "../support/close.js";
import { hasPythonModule, PYTHON } from "../support/peers.js";
import { measure } from "../virtual-instruments/support.js";

const SCRIPT = `
import json, sys, numpy as np, skrf
given = json.load(sys.stdin)
band = skrf.Frequency.from_f(given["frequencies"], unit="hz")
port = lambda values: skrf.Network(frequency=band, s=np.array(values, complex))
raw = lambda name: port([complex(*pair) for pair in given[name]])
ideals = [port([value] * len(band)) for value in (1, -1, 0)]
cal = skrf.calibration.OnePort(measured=[raw(name) for name in ("open", "short", "load")], ideals=ideals)
found = {"device": cal.apply_cal(raw("device")).s[:, 0, 0]}
print(json.dumps({name: [{"re": x.real, "im": x.imag} for x in values] for name, values in found.items()}))
`;

describe.skipIf(!hasPythonModule("skrf"))("the one-port calibration", () => {
  it("gives the reading that scikit-rf corrects from the same raw data", () => {
    const { frequencies, s11 } = measure().truth;
    const pna = new PnaX(frequencies, 7);
    pna.vna = {
      errorTerms: { directivity: 0.1, sourceMatch: 0.2, tracking: -3, delay: 6.1e-9 },
      standards: { openPhase: 0.03, shortPhase: -0.02, loadReflection: 0.02, loadDelay: 0.13e-9 },
      cryostatLine: {
        length: 0.25,
        loss: 6,
        cooling: { lossRatio: 0.9, contraction: 0.002 },
        correction: "none",
      },
    };
    const corrected = pna.reflectionTrace()(s11, createRandom(1));
    pna.correction = false;
    const device = pna.reflectionTrace()(s11, createRandom(1));
    const warm = rawPort(frequencies, pna.vna.errorTerms, pna.vna.cryostatLine);
    const standards = {
      open: (f) => polar(1, (0.03 * f) / 1e10),
      short: (f) => polar(-1, (-0.02 * f) / 1e10),
      load: (f) => polar(0.02, -2 * Math.PI * f * 0.13e-9),
    };
    const swept = (at) => complexArrayOf(frequencies.length, (index) => at(frequencies[index]));

    const pairs = ({ re, im }) => Array.from(re, (value, index) => [value, im[index]]);
    const given = { frequencies: [...frequencies], device: pairs(device) };
    for (const [name, actual] of Object.entries(standards))
      given[name] = pairs(readReflection(warm, swept(actual), SEAMLESS));
    const output = execFileSync(PYTHON, ["-c", SCRIPT], {
      input: JSON.stringify(given),
      encoding: "utf8",
    });
    const theirs = JSON.parse(output.trim().split("\n").at(-1));

    expect(theirs.device).toHaveLength(frequencies.length);
    for (const [index, wanted] of theirs.device.entries())
      expectNear(complexAt(corrected, index), wanted, 1e-12);
  });
});

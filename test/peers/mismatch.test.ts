import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { extract, runMismatch } from "../../src/index.js";
import { loadMeasurement } from "../../src/node/index.js";
import { noisewave, scratchFolder } from "../support/cli.js";
import { expectNear } from "../support/close.js";
import { hasPythonModule, hasShared, PYTHON, shared } from "../support/peers.js";
import { csvRows } from "../support/result-files.js";

// Writes a source that turns round the chart, and gives the noise and the gain on it.
const ON_A_SOURCE = `
import json, sys, numpy as np, skrf
amplifier = skrf.Network(sys.argv[1])
amplifier = amplifier.interpolate(amplifier.noise_freq)
gamma = 0.6 * np.exp(-1j * np.linspace(0, 5, len(amplifier.f)))
skrf.Network(frequency=amplifier.frequency, s=gamma).write_touchstone(sys.argv[2])
z = 50 * (1 + gamma) / (1 - gamma)
# A lossless two-port that turns 50 ohm into that source.
through = np.sqrt(1 - abs(gamma) ** 2)
tuner = np.array([[-gamma.conj(), through], [through, gamma]]).transpose(2, 0, 1)
tuner, bare = (skrf.Network(frequency=amplifier.frequency, s=s) for s in (tuner, amplifier.s))
on_source = tuner ** bare
print(json.dumps({
    "te_k": (290 * (amplifier.nf(z).real - 1)).tolist(),
    "gain_db": on_source.s_db[:, 1, 0].tolist(),
}))
`;

describe.skipIf(!hasShared() || !hasPythonModule("skrf"))("mismatch", () => {
  it("gives scikit-rf's noise figure and gain for a maker's Touchstone file", () => {
    const [file, out] = [shared("touchstone", "bfu520_noise.s2p"), scratchFolder()];
    const source = join(scratchFolder(), "source.s1p");
    const printed = execFileSync(PYTHON, ["-c", ON_A_SOURCE, file, source], { encoding: "utf8" });
    const peer = JSON.parse(printed.trim().split("\n").at(-1));
    expect(noisewave("mismatch", file, "--source", source, "--out", out).status).toBe(0);
    const rows = csvRows(out, "mismatch.csv");
    expect(rows).toHaveLength(37);
    rows.forEach((row, index) => {
      expectNear(row.te_k / peer.te_k[index], 1, 1e-6);
      expectNear(Number(row.gain_db), peer.gain_db[index], 1e-6);
    });
  });

  it("is within 0.6 % rms of the truth on reference/one-line, for |Γ| = 0.6 at any phase", () => {
    const estimate = extract(loadMeasurement(shared("reference", "one-line")), "fit");
    const truth = csvRows(shared("reference", "one-line", "truth.csv"));
    for (const degrees of [0, 45, 90, 135, 180, 225, 270, 315]) {
      const angle = (degrees * Math.PI) / 180;
      const [re, im] = [0.64, 1.2 * Math.sin(angle)].map(
        (part) => (50 * part) / (1.36 - 1.2 * Math.cos(angle)),
      );
      const [{ te: found }] = runMismatch(estimate, { impedance: { re, im } }).costs;
      let [errors, sizes] = [0, 0];
      found.forEach((value, index) => {
        const { ta_k, tb_k, tc_k, phi_c_deg } = truth[index];
        const te =
          (Number(ta_k) +
            0.36 * tb_k +
            1.2 * tc_k * Math.cos(angle + (phi_c_deg * Math.PI) / 180)) /
          0.64;
        errors += (value - te) ** 2;
        sizes += te ** 2;
      });
      expect(100 * Math.sqrt(errors / sizes)).toBeLessThan(0.6);
    }
  });
});

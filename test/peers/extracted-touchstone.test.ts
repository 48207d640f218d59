import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { noisewave, scratchFolder } from "../support/cli.js";
import { expectNear } from "../support/close.js";
import { hasPythonModule, PYTHON } from "../support/peers.js";
import { REFERENCE } from "../support/reference.js";
import { csvRows } from "../support/result-files.js";

// Its noise temperature at 50 ohm is Ta, by scikit-rf's own noise algebra.
const READ_BACK = `
import json, sys, skrf
network = skrf.Network(sys.argv[1])
print(json.dumps({
    "gain_db": network.s_db[:, 1, 0].tolist(),
    "ta_k": (290 * (network.nf(50).real - 1)).tolist(),
    "tmin_k": (290 * (network.nfmin - 1)).tolist(),
    "rn_ohm": network.rn.tolist(),
    "gamma_opt_mag": abs((network.z_opt - 50) / (network.z_opt + 50)).tolist(),
}))
`;

describe.skipIf(!hasPythonModule("skrf"))("the extracted Touchstone file", () => {
  it("reads back in scikit-rf as the result table, which is near the truth", () => {
    const [data, out] = [scratchFolder(), scratchFolder()];
    const settings = [
      "bench.vna.s-parameters=all",
      "bench.receiver.jitter=0.2 %",
      "lines.0.loss=1.2 dB/m",
    ];
    noisewave(
      "simulate",
      REFERENCE,
      ...settings.flatMap((setting) => ["--set", setting]),
      "--out",
      data,
    );
    expect(noisewave("extract", data, "--out", out).status).toBe(0);

    const printed = execFileSync(PYTHON, ["-c", READ_BACK, join(out, "amplifier.s2p")], {
      encoding: "utf8",
    });
    const peer = JSON.parse(printed.trim().split("\n").at(-1));
    const [rows, truth] = [csvRows(out, "noise-waves.csv"), csvRows(data, "truth.csv")];
    expect(peer.ta_k).toHaveLength(rows.length);
    expect(peer.gain_db[0]).toBeCloseTo(32.459, 2);
    rows.forEach((row, index) => {
      for (const column of ["ta_k", "tmin_k", "rn_ohm", "gamma_opt_mag"]) {
        expectNear(peer[column][index] / row[column], 1, 1e-6);
      }
      expectNear(peer.tmin_k[index] / truth[index].tmin_k, 1, 0.03);
    });
  });
});

import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { formatTouchstone } from "../../src/formats/touchstone/format-touchstone.js";
import { parseTouchstone } from "../../src/formats/touchstone/parse-touchstone.js";
import { lines } from "../formats/support.js";
import { scratchFolder } from "../support/cli.js";
import { expectNear } from "../support/close.js";
import { hasPythonModule, PYTHON } from "../support/peers.js";

const READER = `
import json, sys, numpy, skrf
def read(path):
    network = skrf.Network(path)
    # Debian's release cannot renormalize with its own NumPy, so the closed form stands in.
    ohms, s, one = network.z0[0, 0], network.s[0], numpy.eye(2)
    step = (ohms - 50) / (ohms + 50)
    s = (s + step * one) @ numpy.linalg.inv(one + step * s)
    z = network.z_opt[0]
    gamma = (z - 50) / (z + 50)
    values = [*s.T.flatten(), gamma, network.rn[0], network.nfmin_db[0], network.f[0] / 1e9]
    return [{"re": float(value.real), "im": float(value.imag)} for value in values]
print(json.dumps([read(path) for path in sys.argv[1:]]))
`;
const ROW = "0.1 0.2 3 -4 0.01 0.02 -0.3 0.4";
const WANTED = [
  { re: 0.1, im: 0.2 },
  { re: 3, im: -4 },
  { re: 0.01, im: 0.02 },
  { re: -0.3, im: 0.4 },
  { re: 0, im: 0.5 },
  20,
  1,
  1,
];

describe.skipIf(!hasPythonModule("skrf"))("scikit-rf", () => {
  it("reads the files that we write, noise included", () => {
    const network = parseTouchstone(
      lines(`# RI / 1 ${ROW} / 2 ${ROW} / 1 1 0.5 90 0.4 / 2 1 0.5 90 0.4`),
    );
    const forms = [{}, { format: "DB", unit: "MHz" }, { format: "MA", unit: "GHz", reference: 75 }];
    const folder = scratchFolder();
    const paths = forms.map((form, index) => {
      const path = join(folder, `${index}.s2p`);
      writeFileSync(path, formatTouchstone(network, form));
      return path;
    });
    const output = execFileSync(PYTHON, ["-c", READER, ...paths], { encoding: "utf8" });
    const results = JSON.parse(output.trim().split("\n").at(-1));
    expect(results).toHaveLength(forms.length);
    for (const values of results) {
      for (const [index, wanted] of WANTED.entries()) expectNear(values[index], wanted, 1e-8);
    }
  });
});

import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { simulate } from "../../src/virtual-instruments/simulate.js";
import { noisewave, scratchFolder } from "../support/cli.js";
import { hasPythonModule, PYTHON } from "../support/peers.js";
import { REFERENCE, referenceScenario } from "../support/reference.js";
import { csvRows, percentError } from "../support/result-files.js";
import { startServer } from "../support/serve.js";
import { expectValues } from "../virtual-instruments/scpi/support.js";

/**
 * Debian's scikit-rf 0.15 predates Python 3.10 and pyvisa 1.11, so the names that those dropped are
 * put back first. The driver itself is as it came.
 */
const SCIKIT_RF_CLIENT = `
import collections, collections.abc, json, sys, types
import numpy, pyvisa
collections.Iterable = collections.abc.Iterable
resource = pyvisa.resources.MessageBasedResource
resource.values_format = types.SimpleNamespace(use_ascii=lambda **_: None)
resource.query_values = lambda self, query: self.query_ascii_values(query, container=numpy.array)
from skrf.vi.vna.keysight_pna import PNA

pna = PNA(sys.argv[1], visa_library="@py", timeout=60000)
pna.create_meas("gain", "S21")
trace = pna.get_measurement("gain", sweep=True).s[:, 0, 0]
network = pna.get_twoport()
print(json.dumps({
    "traces": [each["parameter"] for each in pna.get_list_of_traces()],
    "frequencies": list(network.f),
    "fromTrace": list(trace.real),
    "fromTwoPort": list(network.s[:, 1, 0].real),
    "error": pna.query("SYST:ERR?"),
}))
`;

describe.skipIf(!hasPythonModule("pyvisa_py"))("pyvisa", () => {
  it.each([
    ["an ideal bench", REFERENCE, 0.2],
    ["the paper's bench", "paper", 5],
  ])("makes the three cooldowns on %s, and extract finds the truth", async (_, scenario, most) => {
    const { pna, controller } = await startServer(scenario);
    const [data, out] = [scratchFolder(), scratchFolder()];
    const ports = ["--pna-port", `${pna.port}`, "--controller-port", `${controller.port}`];
    execFileSync(PYTHON, ["examples/three_cooldowns.py", ...ports, "--out", data]);
    noisewave("model", scenario, "--out", data);
    expect(noisewave("extract", join(data, "measurement.yaml"), "--out", out).status).toBe(0);
    const [found, truth] = [csvRows(out, "noise-waves.csv"), csvRows(data, "truth.csv")];
    for (const column of ["ta_k", "tb_k", "tc_k"]) {
      expect(percentError(found, truth, column), column).toBeLessThan(most);
    }
  });

  it.skipIf(!hasPythonModule("skrf"))("carries scikit-rf's PNA driver", async () => {
    const { pna } = await startServer(REFERENCE);
    const printed = execFileSync(PYTHON, ["-c", SCIKIT_RF_CLIENT, pna.resource], {
      encoding: "utf8",
    });
    const found = JSON.parse(printed.slice(printed.indexOf("{")));
    const { truth } = simulate(referenceScenario());
    expect(found).toMatchObject({ traces: ["S11", "S21"], error: '+0,"No error"' });
    expectValues(found.frequencies, truth.frequencies);
    expectValues(found.fromTrace, truth.s21.re);
    expectValues(found.fromTwoPort, truth.s21.re);
  });
});

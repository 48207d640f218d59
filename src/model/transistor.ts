import { complex, polar, ZERO } from "../numeric/complex.js";
import type { Drawn } from "../numeric/distribution.js";
import { type Chain, cascade, NOISELESS } from "./chain.js";
import {
  branchImpedance,
  seriesImpedance,
  shuntAdmittance,
  withBridge,
  withCommonLead,
} from "./elements.js";
import type { TransistorModel } from "./types.js";

/** A drain current of gm·exp(−jωτ) times the input's voltage, and nothing else. */
function transconductance(gm: number, phaseLag: number): Chain {
  return {
    a: ZERO,
    b: polar(-1 / gm, phaseLag),
    c: ZERO,
    d: ZERO,
    determinant: ZERO,
    noise: NOISELESS,
  };
}

/** Pospieszalski (1989): `rgs` is noisy at `tg` and `rds` at `td`, and the two are uncorrelated. */
export function transistor(
  model: Drawn<TransistorModel>,
  sourceInductance: number,
  temperature: number,
  omega: number,
): Chain {
  const {
    gm,
    tau = 0,
    cgs,
    cgd = 0,
    cds = 0,
    rgs,
    rds,
    rg = 0,
    rs = 0,
    rd = 0,
    tg = temperature,
    td,
  } = model;
  const intrinsic = cascade([
    seriesImpedance(complex(rgs), tg),
    shuntAdmittance(complex(0, omega * cgs), 0),
    transconductance(gm, omega * tau),
    shuntAdmittance(complex(1 / rds, omega * cds), td),
  ]);
  const inner = cgd > 0 ? withBridge(intrinsic, branchImpedance({ c: cgd }, omega), 0) : intrinsic;
  return cascade([
    seriesImpedance(complex(rg), temperature),
    withCommonLead(inner, complex(rs, omega * sourceInductance), temperature),
    seriesImpedance(complex(rd), temperature),
  ]);
}

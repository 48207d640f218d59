import { z } from "zod";
import type { Branch, CircuitLine, Part, TouchstonePart } from "../../model/types.js";
import {
  ANY,
  NON_NEGATIVE,
  POSITIVE,
  POSITIVE_FRACTION,
  quantity,
  text,
  uncertain,
} from "../yaml/fields.js";
import { eitherByKey, section } from "../yaml/section.js";

/** A part as written, before the files that it names are read. */
export type WrittenPart =
  | Exclude<Part, { touchstone: unknown } | { feedback: unknown }>
  | { readonly touchstone: Omit<TouchstonePart, "network"> }
  | { readonly feedback: Branch & { readonly around: readonly WrittenPart[] } };

const temperature = uncertain("temperature", NON_NEGATIVE)
  .optional()
  .describe("Physical temperature; by default the scenario's");
const resistance = uncertain("resistance", NON_NEGATIVE);
const capacitance = uncertain("capacitance", NON_NEGATIVE);
const inductance = uncertain("inductance", NON_NEGATIVE);

const transistorModel = section({
  gm: uncertain("conductance", POSITIVE).describe("Transconductance"),
  tau: uncertain("time", NON_NEGATIVE).optional().describe("Transit delay"),
  cgs: capacitance.describe("Gate-source capacitance"),
  cgd: capacitance.optional().describe("Gate-drain capacitance"),
  cds: capacitance.optional().describe("Drain-source capacitance"),
  rgs: resistance.describe("In series with cgs, and noisy at tg"),
  rds: uncertain("resistance", POSITIVE).describe("Drain-source resistance, noisy at td"),
  rg: resistance.optional().describe("Gate lead"),
  rs: resistance.optional().describe("Source lead"),
  rd: resistance.optional().describe("Drain lead"),
  tg: uncertain("temperature", NON_NEGATIVE)
    .optional()
    .describe("Gate temperature; by default the physical one"),
  td: uncertain("temperature", NON_NEGATIVE).describe("Drain temperature"),
});

const branchKeys = {
  r: resistance.optional(),
  l: inductance.optional(),
  c: uncertain("capacitance", POSITIVE).optional(),
  temperature,
};
const hasElement = ({ r, l, c }: Branch): boolean => (r ?? l ?? c) !== undefined;
const NO_ELEMENT = "needs at least one of r, l and c";
const branch = section(branchKeys).refine(hasElement, NO_ELEMENT);

const lineKeys = {
  z0: uncertain("resistance", POSITIVE)
    .optional()
    .describe("Characteristic impedance; by default 50 ohm"),
  "loss-at": uncertain("frequency", POSITIVE).optional().describe("By default 10 GHz"),
  temperature,
};
const lineByDelay = section({
  ...lineKeys,
  delay: uncertain("time", NON_NEGATIVE).describe("One way"),
  loss: uncertain("decibel", NON_NEGATIVE).optional().describe("One way, at loss-at"),
});
const lineByLength = section({
  ...lineKeys,
  length: uncertain("length", NON_NEGATIVE),
  "velocity-factor": uncertain("ratio", POSITIVE_FRACTION).optional(),
  loss: uncertain("lossPerLength", NON_NEGATIVE).optional().describe("One way, at loss-at"),
});
const line = eitherByKey<CircuitLine>("length", lineByLength, lineByDelay);

const part: z.ZodType<WrittenPart> = z.lazy(() =>
  section({
    series: branch
      .optional()
      .describe("r, l and c in series with each other, in the signal's path"),
    shunt: branch.optional().describe("r, l and c in series with each other, to ground"),
    line: line.optional().describe("A transmission line, by delay or by length"),
    attenuator: section({ loss: uncertain("decibel", NON_NEGATIVE), temperature })
      .optional()
      .describe("A matched pad"),
    transistor: section({
      model: text(),
      "source-inductance": inductance.optional(),
      temperature,
    }).optional(),
    touchstone: section({ file: text(), temperature })
      .optional()
      .describe("A two-port file; passive if it has no noise block"),
    feedback: section({ ...branchKeys, around: circuit })
      .refine(hasElement, NO_ELEMENT)
      .optional()
      .describe("r, l and c from the input to the output of the parts under around"),
  })
    .refine(
      (kinds) => Object.keys(kinds).length === 1,
      'must be exactly one part; begin each part with its own "- "',
    )
    .transform((kinds) => kinds as WrittenPart),
);

const circuit = z.array(part).min(1, "needs at least one part");

export const amplifierSchema = section({
  transistors: z
    .record(z.string(), transistorModel)
    .optional()
    .describe("Pospieszalski models, by name"),
  circuit: circuit.describe("Two-ports from input to output"),
  "output-compression": quantity("powerLevel", ANY)
    .optional()
    .describe("The output's 1 dB compression point, for serve --strict; by default -10 dBm"),
});

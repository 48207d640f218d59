import { z } from "zod";
import { LIMITS } from "../../limits.js";
import {
  formatVersion,
  NON_NEGATIVE,
  POSITIVE,
  quantity,
  text,
  wholeNumber,
} from "../yaml/fields.js";
import { section } from "../yaml/section.js";
import { amplifierSchema } from "./amplifier-schema.js";
import { benchSchema } from "./bench-schema.js";
import { lineSchema } from "./line-schema.js";

const tolerancesSchema = section({
  tb: quantity("ratio", POSITIVE).optional().describe("rms error of Tb, relative to its rms"),
  tc: quantity("ratio", POSITIVE).optional().describe("rms error of Tc, relative to its rms"),
  "phi-c": quantity("angle", POSITIVE).optional().describe("rms error of φc"),
});

/** As a fraction of the frequency. Files keep twelve digits. */
const FINEST_STEP = 1e-10;

const sweepSchema = section({
  start: quantity("frequency", POSITIVE),
  stop: quantity("frequency", POSITIVE),
  points: wholeNumber(1, LIMITS.points),
})
  .refine(
    ({ start, stop, points }) => (points === 1 ? stop === start : stop > start),
    "must stop above its start; a sweep of one point starts and stops at one frequency",
  )
  .refine(
    ({ start, stop, points }) => stop <= start || stop - start >= FINEST_STEP * stop * (points - 1),
    "has points too close to be told apart in a file; widen it, or sweep fewer points",
  );

export const scenarioSchema = section({
  version: formatVersion(1),
  name: text().optional().describe("The title of reports"),
  seed: wholeNumber(0, Number.MAX_SAFE_INTEGER)
    .optional()
    .describe("Fixes every random draw; by default 1"),
  sweep: sweepSchema.describe("Evenly spaced frequencies"),
  temperature: quantity("temperature", NON_NEGATIVE).describe(
    "Physical temperature of every part that gives none of its own",
  ),
  "noise-law": z
    .enum(["classical", "callen-welton"])
    .optional()
    .describe("What a body at a physical temperature emits; by default classical"),
  amplifier: amplifierSchema,
  lines: z
    .array(lineSchema)
    .max(LIMITS.sources, `is over the limit of ${LIMITS.sources} lines`)
    .nullish()
    .describe("Each gets a cooldown at the amplifier's input"),
  bench: benchSchema.nullish().describe("The instruments' errors. One that is left out is absent"),
  tolerances: tolerancesSchema.optional().describe("What verify allows"),
});

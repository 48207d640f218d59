import { z } from "zod";
import { InputError } from "../../errors.js";
import { BUDGET_QUANTITIES, type Shard, sweepPoints } from "../../study/budget/types.js";

export const SHARD_FILE = "shard.json";
const FORMAT = "noisewave-shard";
/** Any change to the tallies' sums or bins needs a new version, and a reader for this one. */
const VERSION = 1;

/** SHA-256, in hexadecimal. */
export type Digest = (text: string) => string;

const count = z.int().min(0);
const doubles = z.array(z.number()).transform((values) => Float64Array.from(values));
/** JSON writes the infinite bound of a cell without errors as null. */
const bounds = (none: number) =>
  z
    .array(z.number().nullable())
    .transform((values) => Float64Array.from(values, (value) => value ?? none));

const tallySchema = z.object({
  trials: count,
  refused: count,
  firstRefusal: z.object({ trial: count, reason: z.string() }).optional(),
  oscillated: count,
  flaggedRows: z.record(z.string(), count),
  band: doubles,
  cells: z
    .object({
      powers: doubles,
      least: bounds(Infinity),
      most: bounds(-Infinity),
      histograms: z.array(count).transform((values) => Uint32Array.from(values)),
    })
    .optional(),
});

const axisSchema = z.object({
  key: z.string(),
  values: z.array(z.string()),
  numeric: z.object({ unit: z.string(), values: z.array(z.number()) }).optional(),
});

const outlineSchema = z.object({
  name: z.string(),
  seed: z.number(),
  method: z.enum(["envelope", "three-line", "fit", "per-frequency"]),
  correctLoss: z.boolean(),
  trials: count,
  warnings: z.array(z.string()),
  layout: z.object({ frequencies: doubles, truth: doubles, centres: doubles, widths: doubles }),
  sources: z.array(z.object({ key: z.string(), label: z.string() })).optional(),
  axes: z.array(axisSchema).max(2).optional(),
  random: z.array(z.boolean()),
});

const shardSchema = z.object({
  index: count.min(1),
  count,
  partial: z.boolean(),
  release: z.string(),
  scenarioDigest: z.string(),
  outline: outlineSchema,
  tallies: z.array(tallySchema),
});

const envelopeSchema = z.object({
  format: z.literal(FORMAT),
  version: z.number(),
  sha256: z.unknown().optional(),
  shard: z.unknown().optional(),
});

export function formatShard(shard: Shard, digest: Digest): string {
  const content = JSON.stringify(shard, (_, value) =>
    ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value,
  );
  return `{"format":"${FORMAT}","version":${VERSION},"sha256":"${digest(content)}",\n"shard":${content}}\n`;
}

function isConsistent({
  index,
  count,
  outline: { layout, sources, axes, random },
}: Shard): boolean {
  const benches = 1 + (sources ? 1 + sources.length : 0) + (axes ? sweepPoints(axes).length : 0);
  const cells = BUDGET_QUANTITIES.length * layout.frequencies.length;
  const columns = [layout.truth, layout.centres, layout.widths];
  return (
    index <= count && random.length === benches && columns.every(({ length }) => length === cells)
  );
}

export function parseShard(text: string, file: string, digest: Digest): Shard {
  const damaged = (cause: string): InputError =>
    new InputError(`is damaged, since ${cause}; copy it anew, or run that shard again`, { file });
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch {
    throw damaged("it is cut short or is not JSON");
  }
  const envelope = envelopeSchema.safeParse(data).data;
  if (!envelope)
    throw new InputError("is not a shard; name the folders of budget --shard", { file });
  if (envelope.version !== VERSION) {
    throw new InputError(
      `is a shard of version ${envelope.version}, and this release reads version ${VERSION}; use a newer noisewave`,
      { file },
    );
  }
  if (digest(JSON.stringify(envelope.shard ?? null)) !== envelope.sha256)
    throw damaged("its checksum is wrong");
  const { data: shard, error } = shardSchema.safeParse(envelope.shard);
  if (error) throw damaged(`${error.issues[0].path.join(".")} is not valid`);
  if (!isConsistent(shard)) throw damaged("its parts do not fit together");
  return shard;
}

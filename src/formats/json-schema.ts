import { z } from "zod";
import { manifestSchema } from "./measurement/manifest-schema.js";
import { scenarioSchema } from "./scenario/scenario-schema.js";

const SCHEMAS = { scenario: scenarioSchema, measurement: manifestSchema } as const;

/** The JSON Schema of a scenario or a manifest, as text. Draft 7 is what YAML editors know best. */
export function jsonSchema(kind: keyof typeof SCHEMAS): string {
  const schema = z.toJSONSchema(SCHEMAS[kind], { io: "input", target: "draft-7" });
  return `${JSON.stringify({ title: `noisewave ${kind}`, ...schema }, null, 2)}\n`;
}

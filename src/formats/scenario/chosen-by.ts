import { z } from "zod";

/** A value that can be written in several ways. Its look picks the schema, so errors speak of the one meant. */
export function chosenBy<T>(
  choose: (raw: unknown) => z.ZodType<T>,
  examples: readonly string[],
): z.ZodType<T> {
  return z
    .unknown()
    .meta({ type: ["string", "number", "object"], examples })
    .transform((raw, context) => {
      const result = choose(raw).safeParse(raw);
      if (result.success) return result.data;
      context.addIssue({ code: "custom", message: result.error.issues[0].message });
      return z.NEVER;
    });
}

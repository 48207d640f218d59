import type { z } from "zod";

const KINDS: Readonly<Record<string, string>> = {
  object: "a mapping of keys to values",
  record: "a mapping of names to values",
  array: "a list",
  boolean: "true or false",
};

/** Zod's general faults, worded as the end of a sentence that begins with the key. */
export function describeIssue(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === "invalid_value") {
    return `is ${JSON.stringify(issue.input) ?? "missing"}, but must be one of: ${issue.values.join(", ")}`;
  }
  if (issue.code !== "invalid_type") return undefined;
  return issue.input === undefined
    ? "is missing"
    : `must be ${KINDS[issue.expected] ?? issue.expected}`;
}

import { z } from "zod";
import { NON_NEGATIVE, POSITIVE, POSITIVE_FRACTION, text, uncertain } from "../yaml/fields.js";
import { section } from "../yaml/section.js";

export const lineSchema = section({
  name: text().describe("Names the source and its files"),
  length: uncertain("length", NON_NEGATIVE),
  "velocity-factor": uncertain("ratio", POSITIVE_FRACTION).optional(),
  loss: uncertain("lossPerLength", NON_NEGATIVE).optional().describe("One way, at loss-at"),
  "loss-at": uncertain("frequency", POSITIVE).optional().describe("By default 10 GHz"),
  termination: z.enum(["short", "open"]).optional(),
  temperature: uncertain("temperature", NON_NEGATIVE).optional(),
});

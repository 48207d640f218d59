import { POSITIVE, quantity } from "../yaml/fields.js";
import { section } from "../yaml/section.js";

export const tolerancesSchema = section({
  tb: quantity("ratio", POSITIVE).optional().describe("rms error of Tb, relative to its rms"),
  tc: quantity("ratio", POSITIVE).optional().describe("rms error of Tc, relative to its rms"),
  "phi-c": quantity("angle", POSITIVE).optional().describe("rms error of φc"),
});

import type { Run } from "../study/types.js";
import { type OutputFiles, wholeFiles } from "./files.js";
import { runFiles as streamed } from "./result-files.js";

export const runFiles = (run: Run): OutputFiles => wholeFiles(streamed(run));

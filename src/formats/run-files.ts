import type { Run } from "../study/types.js";
import type { OutputFiles } from "./files.js";
import { estimateFiles, simulationFiles } from "./result-files.js";

/** A run's data files: the simulation's, and each method's in a folder of its name. */
export function runFiles({ simulation, results }: Run): OutputFiles {
  const files = new Map(simulationFiles(simulation));
  for (const { estimate, twoPort } of results) {
    for (const [name, text] of estimateFiles(estimate, twoPort))
      files.set(`${estimate.method}/${name}`, text);
  }
  return files;
}

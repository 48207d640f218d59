import { NoisewaveError } from "../../errors.js";
import { extract } from "../../extract/extract.js";
import type { ExtractOptions, Method } from "../../extract/types.js";
import type { Extractor } from "./types.js";

/** A built-in method, ready to be verified. A refusal or a crash fails the case at hand. */
export function methodExtractor(method: Method, options: ExtractOptions = {}): Extractor {
  return (measurement) => {
    try {
      const { frequencies, waves, flags, warnings } = extract(measurement, method, options);
      if (!waves) return { fault: `${method} gave no Tb, Tc or φc` };
      const { re, im } = waves.correlation;
      const tc = re.map((real, row) => Math.hypot(real, im[row]));
      const phiC = re.map((real, row) => Math.atan2(im[row], real));
      return { answer: { frequencies, tb: waves.tb, tc, phiC, flags }, log: warnings.join("\n") };
    } catch (error) {
      if (error instanceof NoisewaveError) return { fault: `${method} refused: ${error.message}` };
      return { fault: `${method} crashed: ${error}`, log: (error as Error).stack };
    }
  };
}

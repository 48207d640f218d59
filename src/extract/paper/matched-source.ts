import { MethodRefusal } from "../../errors.js";
import type { Measurement, Source } from "../../rf/measurement.js";
import { type AlignedSource, alignSource } from "../align-source.js";
import type { ExtractOptions } from "../types.js";

/** A source's Tout in kelvin, with G and Ta at its frequencies: what the paper's methods need. */
export type MatchedSource = Required<AlignedSource>;

export function matchedSource(
  measurement: Measurement,
  source: Source,
  options?: ExtractOptions,
): MatchedSource {
  if (measurement.powerOffset) {
    throw new MethodRefusal(
      "the paper's methods need calibrated readings, but these carry an unknown offset; use the fit",
    );
  }
  const aligned = alignSource(measurement, source, options);
  if (!hasMatched(aligned)) {
    throw new MethodRefusal(
      "the paper's methods need G and Ta from a matched load; add amplifier.matched, or use the fit with sources at two temperatures",
    );
  }
  if (source.noise.unit !== "kelvin") {
    throw new MethodRefusal(
      `${source.noise.file ?? `the noise of ${source.name}`} is in an arbitrary unit, which the matched load's G cannot refer to the input; give it in kelvin as tout_k, or leave out amplifier.matched and use the fit`,
    );
  }
  return aligned;
}

const hasMatched = (source: AlignedSource): source is MatchedSource => source.matched !== undefined;

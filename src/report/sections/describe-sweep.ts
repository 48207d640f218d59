import { formatSi } from "../../numeric/format-si.js";
import { formatCount } from "../format-number.js";

/** Such as "1,601 frequencies from 4 GHz to 20 GHz". */
export function describeSweep(frequencies: Float64Array): string {
  const [start, stop] = [0, frequencies.length - 1].map((end) =>
    formatSi(frequencies[end], "Hz", 6).replace(" ", "\u00a0"),
  );
  if (frequencies.length === 1) return start;
  return `${formatCount(frequencies.length)} frequencies from ${start} to ${stop}`;
}

import type { Trace } from "./types.js";

/** For each trace, what depends on its frequencies alone. Traces on one grid share the result. */
export function perGrid<T>(traces: readonly Trace[], compute: (grid: Float64Array) => T): T[] {
  const results: T[] = [];
  for (const { frequencies } of traces) {
    const twin = traces.findIndex((trace) => trace.frequencies === frequencies);
    results.push(results[twin] ?? compute(frequencies));
  }
  return results;
}

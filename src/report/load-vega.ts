/** Vega takes a while to load, so it is imported only by those who are going to draw. */
export function loadVega(): Promise<[typeof import("vega"), typeof import("vega-lite")]> {
  return Promise.all([import("vega"), import("vega-lite")]);
}

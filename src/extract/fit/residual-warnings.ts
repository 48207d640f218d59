import { formatSi } from "../../numeric/format-si.js";
import { mean } from "../../numeric/sums.js";
import { coarseAdvice } from "./coarse-matched.js";
import type { SourceReport } from "./describe-source.js";
import type { MeasurementFit } from "./fit-measurement.js";
import { SAME_DELAY, type StrayRipple } from "./residual-ripples.js";

type Rippling = SourceReport & { readonly ripple: StrayRipple };

const kelvin = (values: readonly number[]): string =>
  `${values.length > 1 ? "up to " : ""}${formatSi(Math.max(...values), "K", 2)}`;
const namesOf = (reports: readonly SourceReport[]): string =>
  new Intl.ListFormat("en-GB").format(reports.map(({ view }) => view.name));

/** One warning for each cause that the residuals point to, however many sources show it. */
export function residualWarnings(fit: MeasurementFit, reports: readonly SourceReport[]): string[] {
  const { start, stop } = fit.readings.band;
  const rippling = reports.filter((report): report is Rippling => report.ripple !== undefined);
  const structured = reports.filter(({ structure }) => structure !== undefined);
  return [
    ...cableWarnings(rippling, SAME_DELAY / (stop - start)),
    ...(structured.length > 0
      ? [structureWarning(structured, reports.length) + coarseAdvice(fit.coarse)]
      : []),
  ];
}

/** Names the round trip that explains the most sources' ripples, then goes on with the rest. */
function cableWarnings(reports: readonly Rippling[], tolerance: number): string[] {
  if (reports.length === 0) return [];
  const near = (delay: number) => (other: number) => Math.abs(other - delay) < tolerance;
  const showing = (delay: number): Rippling[] =>
    reports.filter(({ ripple }) => ripple.cables.some(near(delay)));
  const candidates = reports.flatMap(({ ripple }) => ripple.cables);
  const best = candidates.reduce((a, b) => (showing(b).length > showing(a).length ? b : a));
  const group = showing(best);
  const rival = candidates.find(
    (delay) => !near(best)(delay) && group.every((report) => showing(delay).includes(report)),
  );
  const seconds = (delay: number): string => formatSi(mean(candidates.filter(near(delay))), "s", 2);
  const size = kelvin(group.map(({ ripple }) => ripple.amplitude));
  const other = rival ? `, or of ${seconds(rival)} if the ripple rides on the source's own` : "";
  return [
    `The residuals of ${namesOf(group)} ripple by ${size}; look for a mismatch at both ends of a cable with a round trip of about ${seconds(best)}${other}.`,
    ...cableWarnings(
      reports.filter((report) => !group.includes(report)),
      tolerance,
    ),
  ];
}

function structureWarning(reports: readonly SourceReport[], sources: number): string {
  const size = kelvin(reports.map(({ structure = 0 }) => structure));
  const drift = sources > 1 ? "the gain's drift between the sources, their temperatures, " : "";
  return `The residuals of ${namesOf(reports)} hold ${size} rms of structure that points to no cable; check ${drift}the VNA's calibration and the match just behind the amplifier. If those are sound, the amplifier has finer structure than the sources resolve, and needs more or longer lines.`;
}

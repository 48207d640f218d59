import { formatSi } from "../../numeric/format-si.js";
import type {
  Design,
  GainCurve,
  LineSetDesign,
  OneLineDesign,
  Prediction,
} from "../../study/design/types.js";
import { countOf, formatNumber, UNKNOWN } from "../format-number.js";
import type { Table } from "../page/blocks.js";

/** Above this, a gain only shows how near the search came to a singular point. */
const UNBOUNDED = 1e4;
const LISTED_FREQUENCIES = 4;

const formatLength = (metres: number, digits = 7): string =>
  `${Number((1000 * metres).toPrecision(digits))} mm`;

const formatGain = (gain: number): string =>
  gain > UNBOUNDED ? "over 10,000" : formatNumber(gain);

/** One row for each line. */
export function cuttingSheet({ cuts, scenario }: Design): Table {
  const edges = [scenario.sweep.start, scenario.sweep.stop].map((edge) => formatSi(edge, "Hz"));
  const numeric = [
    "Cut to",
    "Cold",
    "Round trip",
    "Ripple period",
    ...edges.map((edge) => `|Γ| ${edge}`),
    "Least points",
  ];
  return {
    caption:
      "“Cut to” is at room temperature, from the reference plane to the short or open. The rest holds at the line's own temperature. The least number of sweep points gives at least four in each cycle of the ripple.",
    columns: [{ title: "Line" }, ...numeric.map((title) => ({ title, numeric: true }))],
    rows: cuts.map(({ line, length, coldLength, delay, reflections, leastPoints }) => [
      line.name,
      formatLength(length),
      formatLength(coldLength, 5),
      formatSi(delay, "s"),
      delay > 0 ? formatSi(1 / delay, "Hz") : UNKNOWN,
      ...reflections.map((magnitude) => magnitude.toFixed(4)),
      String(leastPoints),
    ]),
  };
}

function describeErrors({ errors, trustedShare }: Prediction): string {
  if (!errors) return "no trusted row";
  const [tb, tc, phiC] = [errors.tbPercent, errors.tcPercent, errors.phiCDegrees].map((error) =>
    error.toFixed(2),
  );
  return `Tb ${tb} %, Tc ${tc} % and φc ${phiC}°, on ${Math.floor(100 * trustedShare)} % of the rows`;
}

function describeBlindness({ blindFrequencies }: GainCurve): string {
  if (blindFrequencies.length === 0) return "no blind frequency";
  const listed = blindFrequencies.slice(0, LISTED_FREQUENCIES).map((at) => formatSi(at, "Hz"));
  const more = blindFrequencies.length - listed.length;
  return `blind at ${listed.join(", ")}${more > 0 ? ` and ${more} more` : ""}`;
}

function oneLineFindings(design: OneLineDesign): string[] {
  const { shortest, longest, cuts, ripplePeriod } = design;
  const range =
    shortest.length < longest.length
      ? `Any from ${formatLength(shortest.length)} to ${formatLength(longest.length)} is nearly as good.`
      : "Neither of its neighbours is nearly as good.";
  return [
    `Cut one line to ${formatLength(cuts[0].length)}. ${range}`,
    `No shorter: ${shortest.reason}.`,
    `No longer: ${longest.reason}.`,
    `With the slope of φc, the ripple in Tns has a period of ${formatSi(Math.abs(ripplePeriod), "Hz", 3)}.`,
  ];
}

function lineSetFindings(design: LineSetDesign): string[] {
  const { cuts, nominal, withinTolerance, limits, own } = design;
  const loose = limits.tolerance
    ? `, and ${formatGain(withinTolerance.worst)} within ±${formatLength(limits.tolerance)}`
    : "";
  return [
    `Make ${cuts.length} lines, of ${cuts.map(({ length }) => formatLength(length)).join(", ")}.`,
    `Their worst noise gain is ${formatGain(nominal.worst)} (${describeBlindness(nominal)})${loose}.`,
    ...(own
      ? [
          `That of the scenario's own lines is ${formatGain(own.curve.worst)} (${describeBlindness(own.curve)}). They give ${describeErrors(own.prediction)}.`,
        ]
      : []),
  ];
}

/** The recommendation in sentences. */
export function designFindings(design: Design): string[] {
  return [
    ...(design.method === "three-line" ? lineSetFindings(design) : oneLineFindings(design)),
    `Predicted rms errors of ${design.method} with this design, from ${countOf(design.prediction.trials, "trial")}: ${describeErrors(design.prediction)}.`,
  ];
}

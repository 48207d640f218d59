// What `mismatch` says, in the terminal and in its report.
import { amplitudeToDb } from "../../numeric/decibel.js";
import { formatSi } from "../../numeric/format-si.js";
import type { Mismatch, ResultComparison, SourceCost } from "../../study/mismatch/types.js";
import {
  countOf,
  describeBand,
  formatColumn,
  formatNumber,
  formatWithUncertainty,
  listed,
  UNKNOWN,
} from "../format-number.js";
import type { Table } from "../page/blocks.js";

const MAX_LISTED_BANDS = 4;

const kelvin = (value: number, uncertainty?: number): string =>
  `${uncertainty ? formatWithUncertainty(value, uncertainty) : formatNumber(value)} K`;
/** How far apart two temperatures are, to the third digit of the larger. */
const apart = (a: number, b: number): string => formatColumn([Math.abs(a - b), a, b], 3)[0];
const signed = (a: number, b: number): string =>
  Number.isFinite(a - b) ? `${a < b ? "−" : "+"}${apart(a, b)}` : UNKNOWN;
const above = (a: number, b: number): string => `${apart(a, b)} K ${a < b ? "below" : "above"}`;

function costSentences(cost: SourceCost, { source }: Mismatch): string[] {
  const { summary, active, frequencies, best } = cost;
  const figures = summary ?? active;
  if (!figures) return [];
  const { mean, uMean, worst, uWorst, index } = figures;
  const answer = `On ${source.name}${best ? " at the worst phase" : ""}, ${summary ? "Te" : "Tns"} averages ${kelvin(mean, uMean)} from ${describeBand(frequencies)}, and is worst at ${formatSi(frequencies[index], "Hz")}, with ${kelvin(worst, uWorst)}.`;
  if (!summary) return [answer, "The source is active (|Γ| ≥ 1), so Te is not defined."];
  const { meanTa, meanTmin, meanBest } = summary;
  const atBest = meanBest === undefined ? "" : ` At the best phase it is ${kelvin(meanBest)}.`;
  return [
    answer,
    `That mean is ${above(mean, meanTa)} the ${kelvin(meanTa)} on 50 Ω, and ${above(mean, meanTmin)} Tmin (${kelvin(meanTmin)}).${atBest}`,
  ];
}

function comparisonSentences(
  { quantity, differences, wins }: ResultComparison,
  mismatch: Mismatch,
): string[] {
  const { source, costs } = mismatch;
  const symbol = quantity === "te" ? "Te" : "Tns";
  const on = `On ${source.name}${"magnitude" in source ? " at the worst phase" : ""}`;
  const percent = (fraction: number): string =>
    fraction < 0.005 ? "under 1 %" : `${Math.round(100 * fraction)} %`;
  const winners = wins
    .filter(({ fraction }) => fraction > 0)
    .sort((a, b) => b.fraction - a.fraction);
  const undecided = 1 - winners.reduce((sum, { fraction }) => sum + fraction, 0);
  const shares = winners.map(({ name, fraction }, place) =>
    place === 0
      ? `${name} has the lowest ${symbol} in ${percent(fraction)} of the band`
      : `${name} in ${percent(fraction)}`,
  );
  const rest =
    undecided > 0.005
      ? `; in ${percent(undecided)} none is lowest by two standard uncertainties`
      : "";
  const where = ({ name, bands }: (typeof wins)[number]): string => {
    const widest = bands.toSorted((a, b) => b[1] - b[0] - (a[1] - a[0])).slice(0, MAX_LISTED_BANDS);
    const texts = bands
      .filter((band) => widest.includes(band))
      .map((band) => `${band[0] === band[1] ? "at" : "from"} ${describeBand(band)}`);
    const more = bands.length - widest.length;
    return `${name} is lowest ${listed([...texts, ...(more > 0 ? [`in ${countOf(more, "narrower range")}`] : [])])}.`;
  };
  return [
    winners.length > 0
      ? `${on}, ${listed(shares)}${rest}.`
      : `${on}, no result has a ${symbol} that is lower than the others' by two standard uncertainties.`,
    ...differences.map(
      ({ name, mean, uMean }) => `${name} minus ${costs[0].name} averages ${kelvin(mean, uMean)}.`,
    ),
    ...winners.map(where),
  ];
}

function isolatorSentences({ isolator, costs }: Mismatch): string[] {
  if (!isolator) return [];
  return costs.flatMap(({ name, summary, best }) => {
    if (!summary?.isolated) return [];
    const { mean, uMean, paysBetween } = summary.isolated;
    const [from, to] = paysBetween ?? [];
    const returnLoss = from ? ` (a return loss of ${(-amplitudeToDb(from)).toFixed(1)} dB)` : "";
    const pays =
      from === undefined
        ? "It pays at no |Γ|, even against the worst phase."
        : `Against the worst phase it starts to pay at |Γ| = ${from.toFixed(3)}${returnLoss}${to === 1 ? "" : `, and stops at ${to?.toFixed(3)}`}.`;
    return [
      `${costs.length > 1 ? `${name}: with` : "With"} an isolator of ${isolator.lossDb} dB at ${formatSi(isolator.temperature, "K")}, Te averages ${kelvin(mean, uMean)}${best ? " at any phase" : ""}, so it ${mean < summary.mean ? "saves" : "costs"} ${apart(mean, summary.mean)} K. ${pays}`,
    ];
  });
}

/** The answer, with the finding as its first sentence. */
export function mismatchSentences(mismatch: Mismatch): string[] {
  const { costs, comparison } = mismatch;
  return [
    ...(comparison ? comparisonSentences(comparison, mismatch) : costSentences(costs[0], mismatch)),
    ...isolatorSentences(mismatch),
    ...costs.flatMap(({ name, summary, active }) =>
      summary && active
        ? `${comparison ? `${name}: the` : "The"} source is active (|Γ| ≥ 1) at ${countOf(active.points, "point")}, which have no Te. There Tns averages ${kelvin(active.mean, active.uMean)}.`
        : [],
    ),
  ];
}

/** A row for each result, in kelvin and dB. Undefined where none has a Te. */
export function summaryTable({ costs }: Mismatch): Table | undefined {
  const gain = ({ min, max }: { min: number; max: number }): string =>
    [...new Set([min, max].map((db) => db.toFixed(1)))].join(" to ");
  const rows = costs.flatMap(({ name, summary, frequencies }) => {
    if (!summary) return [];
    const { mean, uMean, worst, uWorst, meanTa, meanTmin, meanBest, meanGainDb } = summary;
    return {
      Result: name,
      "Mean Te (K)": formatWithUncertainty(mean, uMean),
      "Worst (K)": formatWithUncertainty(worst, uWorst),
      "Best phase (K)": meanBest === undefined ? undefined : formatNumber(meanBest),
      "Over 50 Ω (K)": signed(mean, meanTa),
      "Over Tmin (K)": signed(mean, meanTmin),
      "Gain (dB)": meanGainDb && Number.isFinite(meanGainDb.min) ? gain(meanGainDb) : undefined,
      Unflagged: `${Math.floor((100 * summary.points) / frequencies.length)} %`,
    };
  });
  if (rows.length === 0) return undefined;
  const titles = (Object.keys(rows[0]) as (keyof (typeof rows)[0])[]).filter((title) =>
    rows.some((row) => row[title]),
  );
  return {
    columns: titles.map((title, place) => ({ title, numeric: place > 0 })),
    rows: rows.map((row) => titles.map((title) => row[title] ?? UNKNOWN)),
    caption: `Over each result's own unflagged frequencies${costs[0].best ? ", at the worst phase unless the column says otherwise" : ""}.${titles.includes("Gain (dB)") ? " The gain is the transducer gain from this source into 50 Ω." : ""}`,
  };
}

/** What the uncertainties rest on. */
export function assumptions({ costs, comparison, isolator }: Mismatch): string[] {
  const from = (basis: SourceCost["uncertaintyFrom"]): string =>
    listed(
      costs.filter(({ uncertaintyFrom }) => uncertaintyFrom === basis).map(({ name }) => name),
    );
  const isUncertain = costs.some(({ uncertaintyFrom }) => uncertaintyFrom !== "none");
  return [
    isUncertain &&
      "± is one standard uncertainty. It covers what the result's own does, with the source taken as exact.",
    from("upper-bound") &&
      `There is no covariance.csv for ${from("upper-bound")}, so the uncertainty is an upper bound from the u_ columns.`,
    from("none") &&
      `No uncertainty is stated for ${from("none")}${comparison ? ", which the comparison takes as exact" : ""}.`,
    comparison &&
      isUncertain &&
      "The results' errors are taken as independent. One that they share, as from one calibration or thermometer, partly cancels, so the difference may be surer than stated.",
    isolator && "The isolator is taken as matched on both sides, with perfect isolation.",
  ].filter((sentence): sentence is string => !!sentence);
}

import { toDegrees } from "../../numeric/angle.js";
import type {
  BandFigures,
  Mismatch,
  ResultComparison,
  SourceCost,
} from "../../study/mismatch/types.js";
import type { FileText, StreamedFiles } from "../files.js";
import { type NamedColumns, streamBlocks } from "../table/format-csv.js";

function costColumns(cost: SourceCost): NamedColumns {
  const { frequencies, best, gainDb, isolated, reflection } = cost;
  return {
    result: new Array<string>(frequencies.length).fill(cost.name),
    frequency_hz: frequencies,
    ...(best ? { te_best_k: best.te, te_worst_k: cost.te } : { te_k: cost.te }),
    u_te_k: cost.uTe,
    tns_k: cost.tns,
    flag: cost.flags,
    u_tns_k: cost.uTns,
    u_te_best_k: best?.uTe,
    tns_best_k: best?.tns,
    ta_k: cost.waves.ta,
    tmin_k: cost.tmin,
    source_mag: reflection.re.map((re, index) => Math.hypot(re, reflection.im[index])),
    [best ? "worst_source_deg" : "source_deg"]: reflection.re.map((re, index) =>
      toDegrees(Math.atan2(reflection.im[index], re)),
    ),
    ...(best ? { gain_min_db: gainDb?.min, gain_max_db: gainDb?.max } : { gain_db: gainDb?.min }),
    te_isolator_k: isolated?.te,
    u_te_isolator_k: isolated?.uTe,
    tns_isolator_k: isolated?.tns,
    isolator_pays_from_mag: isolated?.paysFrom,
  };
}

function differenceColumns({ frequencies, differences, lowest }: ResultComparison): NamedColumns[] {
  return differences.map(({ name, values, uncertainties }) => ({
    result: new Array<string>(frequencies.length).fill(name),
    frequency_hz: frequencies,
    difference_k: values,
    u_difference_k: uncertainties,
    lowest,
  }));
}

/** `mismatch.csv`, and `comparison.csv` for several results. */
export function mismatchFiles({ costs, comparison }: Mismatch): StreamedFiles {
  const files = new Map<string, FileText>([["mismatch.csv", streamBlocks(costs.map(costColumns))]]);
  if (comparison) files.set("comparison.csv", streamBlocks(differenceColumns(comparison)));
  return files;
}

const figuresDocument = (figures: BandFigures, { frequencies }: SourceCost): object => ({
  points: figures.points,
  mean_k: figures.mean,
  u_mean_k: figures.uMean,
  worst_k: figures.worst,
  u_worst_k: figures.uWorst,
  worst_frequency_hz: frequencies[figures.index],
});

function costDocument(cost: SourceCost): object {
  const { name, frequencies, uncertaintyFrom, summary, active } = cost;
  return {
    name,
    rows: frequencies.length,
    uncertainty_from: uncertaintyFrom,
    ...(summary && {
      te: { ...figuresDocument(summary, cost), mean_at_best_phase_k: summary.meanBest },
      penalty_against_50_ohm_k: summary.mean - summary.meanTa,
      penalty_against_tmin_k: summary.mean - summary.meanTmin,
      mean_gain_db: summary.meanGainDb,
      te_with_isolator: summary.isolated && {
        ...figuresDocument(summary.isolated, cost),
        pays_from_mag: summary.isolated.paysBetween?.[0] ?? null,
        pays_up_to_mag: summary.isolated.paysBetween?.[1] ?? null,
      },
    }),
    tns_where_active: active && figuresDocument(active, cost),
  };
}

/** What `--json` prints, but for the warnings and the files. */
export function mismatchDocument({ source, isolator, costs, comparison }: Mismatch): object {
  return {
    source: source.name,
    isolator: isolator && { loss_db: isolator.lossDb, temperature_k: isolator.temperature },
    results: costs.map(costDocument),
    comparison: comparison && {
      quantity: comparison.quantity,
      minus: costs[0].name,
      differences: comparison.differences.map(({ name, mean, uMean }) => ({
        name,
        mean_k: mean,
        u_mean_k: uMean,
      })),
      lowest: comparison.wins.map(({ name, fraction, bands }) => ({
        name,
        fraction,
        bands_hz: bands,
      })),
    },
  };
}

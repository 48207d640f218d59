import {
  type Allowances,
  type BandError,
  type BandScatter,
  BUDGET_QUANTITIES,
  type Budget,
  type BudgetQuantity,
  type ByQuantity,
  type Contribution,
  type Outcome,
} from "../../study/budget/types.js";
import { QUANTITY_NAMES } from "./quantity-names.js";

interface Parts {
  readonly errors?: ByQuantity<BandError>;
  readonly scatter?: ByQuantity<BandScatter>;
  readonly contributions?: ByQuantity<Contribution>;
}

/** One quantity's figures under their JSON keys, which end in their units. */
function figuresOf({ errors, scatter, contributions }: Parts, quantity: BudgetQuantity): object {
  const { unit, headline, convert } = QUANTITY_NAMES[quantity];
  const inUnit = (figures: Record<string, number | undefined>): object =>
    Object.fromEntries(
      Object.entries(figures).map(([name, value]) => [
        `${name}_${unit}`,
        convert(value ?? Number.NaN),
      ]),
    );
  const [error, band, part] = [errors?.[quantity], scatter?.[quantity], contributions?.[quantity]];
  return {
    ...(headline === "percent" && {
      rms_percent: error?.rmsPercent ?? Number.NaN,
      se_rms_percent: error?.standardErrors.rmsPercent ?? Number.NaN,
    }),
    ...inUnit({
      rms: error?.rms,
      se_rms: error?.standardErrors.rms,
      bias: error?.bias,
      se_bias: error?.standardErrors.bias,
    }),
    ...(band &&
      inUnit({ bias_rms: band.biasRms, spread: band.spread, low95: band.low, high95: band.high })),
    ...(part && contributionFigures(part, quantity)),
  };
}

function contributionFigures({ added, share }: Contribution, quantity: BudgetQuantity): object {
  const { headline, convert } = QUANTITY_NAMES[quantity];
  return { [`added_${headline}`]: convert(added), share_percent: 100 * share };
}

function byName(of: (quantity: BudgetQuantity) => object): object {
  return Object.fromEntries(
    BUDGET_QUANTITIES.map((quantity) => [QUANTITY_NAMES[quantity].name, of(quantity)]),
  );
}

function outcomeDocument(outcome: Outcome & Parts): object {
  return {
    trials_run: outcome.trials,
    refused_trials: outcome.refused,
    first_refusal: outcome.refusal,
    oscillating_trials: outcome.oscillated,
    unflagged_rows: outcome.unflaggedRows,
    flagged_rows: outcome.flaggedRows,
    ...byName((quantity) => figuresOf(outcome, quantity)),
  };
}

function allowancesDocument({ target, sources }: Allowances): object {
  const { name, headline, convert } = QUANTITY_NAMES[target.quantity];
  const entries = sources.map(({ key, verdict, unit, size, factor, allowedSize, error }) => [
    key,
    { verdict, unit, size, factor, allowed_size: allowedSize, [`rms_${headline}`]: convert(error) },
  ]);
  return {
    quantity: name,
    [`limit_${headline}`]: convert(target.limit),
    sources: Object.fromEntries(entries),
  };
}

/** The content of budget.json. What is unknown is NaN, which JSON writes as null. */
export function budgetDocument(budget: Budget): object {
  const { total, breakdown, sweep, shard } = budget;
  return {
    name: budget.name,
    seed: budget.seed,
    method: budget.method,
    correct_loss: budget.correctLoss,
    trials: budget.partial || shard ? total.trials : budget.trials,
    requested_trials: budget.trials,
    partial: budget.partial ?? false,
    shard,
    total: outcomeDocument({ ...total, scatter: budget.scatter }),
    method_error: breakdown && outcomeDocument(breakdown.method),
    sources: Object.fromEntries(
      (breakdown?.sources ?? []).map((source) => [
        source.key,
        { label: source.label, ...outcomeDocument(source) },
      ]),
    ),
    interaction:
      breakdown &&
      byName((quantity) => contributionFigures(breakdown.interaction[quantity], quantity)),
    sweep: sweep && {
      keys: sweep.axes.map(({ key }) => key),
      points: sweep.points.map((point) => ({ values: point.values, ...outcomeDocument(point) })),
    },
    allow: budget.allowances?.map(allowancesDocument),
    warnings: budget.warnings,
  };
}

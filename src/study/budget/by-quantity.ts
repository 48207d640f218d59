import { BUDGET_QUANTITIES, type BudgetQuantity, type ByQuantity } from "./types.js";

/** `place` is the quantity's place in `BUDGET_QUANTITIES`, and so in every array of cells. */
export function byQuantity<T>(of: (quantity: BudgetQuantity, place: number) => T): ByQuantity<T> {
  const entries = BUDGET_QUANTITIES.map((quantity, place) => [quantity, of(quantity, place)]);
  return Object.fromEntries(entries);
}

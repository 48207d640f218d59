import { move, transferableSymbol, valueSymbol, workerData } from "piscina";
import { attempt, MethodRefusal, NoisewaveError } from "../../errors.js";
import { BudgetTasks } from "../../study/budget/tasks.js";
import type { Accumulator } from "../../study/budget/types.js";

export interface Request {
  readonly name: keyof BudgetTasks;
  readonly args: readonly unknown[];
}

/** An error loses its class on the way between threads. */
export type Reply =
  { readonly result: unknown } | { readonly fault: string; readonly isRefusal: boolean };

const tasks = new BudgetTasks(workerData.scenario, workerData.options);

export default function answer({ name, args }: Request): Reply {
  const result = attempt(() => Reflect.apply(tasks[name], tasks, args));
  if (result instanceof NoisewaveError) {
    return { fault: result.message, isRefusal: result instanceof MethodRefusal };
  }
  if (name !== "accumulate") return { result };
  // Its megabytes are moved, so that no copy waits here to be collected.
  const buffers = Object.values((result as Accumulator).cells ?? {}).map(({ buffer }) => buffer);
  return move({ [transferableSymbol]: buffers, [valueSymbol]: { result } }) as unknown as Reply;
}

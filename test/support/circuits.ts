import fc from "fast-check";
import { between, logBetween, plainRecord } from "../../src/testing/between.js";

/** The band that these parts' values suit. */
export const BAND = { start: 4e9, stop: 20e9 };

const reactive = { l: logBetween(50e-12, 3e-9), c: logBetween(50e-15, 5e-12) };
const losslessLine = { z0: between(25, 110), delay: between(1e-12, 40e-12) };

function branch(elements, extra = {}) {
  return fc
    .subarray(Object.keys(elements), { minLength: 1 })
    .chain((keys) =>
      plainRecord({ ...Object.fromEntries(keys.map((key) => [key, elements[key]])), ...extra }),
    );
}

function circuitOf(elements, others, extra = {}) {
  const plain = fc.oneof(
    plainRecord({ series: branch(elements, extra) }),
    plainRecord({ shunt: branch(elements, extra) }),
    ...others,
  );
  const feedback = plainRecord({
    feedback: branch(elements, {
      ...extra,
      around: fc.array(plain, { minLength: 1, maxLength: 3 }),
    }),
  });
  return fc.array(fc.oneof({ arbitrary: plain, weight: 3 }, { arbitrary: feedback, weight: 1 }), {
    minLength: 1,
    maxLength: 4,
  });
}

export const losslessCircuit = circuitOf(reactive, [
  plainRecord({ line: plainRecord(losslessLine) }),
]);

const lossy = { r: logBetween(5, 500), ...reactive };

/** Lossy parts that are all at the scenario's temperature. */
export const passiveCircuit = circuitOf(lossy, [
  plainRecord({ line: plainRecord({ ...losslessLine, loss: between(0, 3) }) }),
  plainRecord({ attenuator: plainRecord({ loss: between(0, 10) }) }),
]);

const temperature = between(4, 300);

/** Every part that a circuit simulator also has, each at a temperature of its own. */
export const mixedCircuit = circuitOf(
  lossy,
  [
    plainRecord({ line: plainRecord(losslessLine) }),
    plainRecord({ attenuator: plainRecord({ loss: between(0.5, 10), temperature }) }),
    plainRecord({
      transistor: plainRecord({
        model: fc.constant("fet"),
        sourceInductance: between(5e-12, 100e-12),
        temperature,
      }),
    }),
  ],
  { temperature },
);

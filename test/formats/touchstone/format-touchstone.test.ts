import fc from "fast-check";
import { expect, it } from "vitest";
import { formatTouchstone } from "../../../src/formats/touchstone/format-touchstone.js";
import { parseTouchstone } from "../../../src/formats/touchstone/parse-touchstone.js";
import { complexAt } from "../../../src/numeric/complex-array.js";
import { between } from "../../../src/testing/between.js";
import { expectNear } from "../../support/close.js";
import { A, grid, H, lines, reflections, S } from "../support.js";

it.each([
  [1, "0.4"],
  [2, "20"],
])("keeps the noise rows in version %i, with Rn written %s", (version, rn) => {
  const network = parseTouchstone(lines(A));
  const text = formatTouchstone(network, { version });
  expect(text).toContain("# Hz S RI R 50\n");
  expect(text).toContain(`\n1000000000 1 0.5 90 ${rn}\n3000000000 2 0.5 90 ${rn}\n`);
  expect(parseTouchstone(text).noise).toEqual(network.noise);
});

it("keeps the noise block on its own grid", () => {
  const again = parseTouchstone(
    formatTouchstone(parseTouchstone(lines(A.replace(`${S(1)} / `, "")))),
  );
  expect([...again.frequencies, ...again.noise.frequencies]).toEqual([2e9, 3e9, 1e9, 3e9]);
});

it("keeps a comment from becoming data", () => {
  const network = parseTouchstone(lines(`${H} / 1 0 0`));
  const text = formatTouchstone(network, { comments: ["a\n# MHz\r2 1 1\0"] });
  expect(text).toBe(lines("! a / ! # MHz / ! 2 1 1 / # Hz S RI R 50 / 1000000000 0 0"));
});

it("refuses what a form cannot hold", () => {
  const through = parseTouchstone(lines("# RI / 1 0 0 1 0 1 0 0 0 / 2 1 0 0 1 / 3 1 0 0 1"));
  expect(() => formatTouchstone(through)).toThrow(/ask for version 2/);
  expect(() => formatTouchstone(through, { version: 2, parameter: "Z" })).toThrow(
    /no finite Z-parameters at 1 GHz/,
  );
});

it("is read back in every form", () => {
  const noiseRow = fc.record({
    tmin: between(0.1, 900),
    gammaOpt: fc.record({ re: between(-0.7, 0.7), im: between(-0.7, 0.7) }),
    rn: between(0.01, 90),
  });
  const networks = grid.chain((frequencies) => {
    const entry = reflections(frequencies.length);
    const noise = noiseRow.map((row) => ({
      frequencies: frequencies.slice(0, 1),
      parameters: [row],
    }));
    return fc.record({
      frequencies: fc.constant(frequencies),
      s11: entry,
      s21: entry,
      s12: entry,
      s22: entry,
      noise,
    });
  });
  const forms = fc.record({
    version: fc.constantFrom(1, 2),
    unit: fc.constantFrom("Hz", "kHz", "MHz", "GHz"),
    parameter: fc.constantFrom("S", "Y", "Z", "H", "G"),
    format: fc.constantFrom("RI", "MA", "DB"),
    reference: fc.constantFrom(1, 50, 75),
    comments: fc.array(fc.string({ unit: "binary" }), { maxLength: 2 }),
  });
  fc.assert(
    fc.property(networks, forms, (network, form) => {
      const again = parseTouchstone(formatTouchstone(network, form));
      expect(again.frequencies).toEqual(network.frequencies);
      for (const name of ["s11", "s21", "s12", "s22"]) {
        for (const index of network.frequencies.keys()) {
          expectNear(complexAt(again[name], index), complexAt(network[name], index), 1e-9);
        }
      }
      for (const [name, value] of Object.entries(network.noise.parameters[0])) {
        expectNear(again.noise.parameters[0][name], value, 1e-7);
      }
    }),
  );
});

it.each([
  [A, { parameter: "Y" }, /scikit-rf cannot read Y-parameters.*version 2/],
  [A.replace(" / 1 1 0.5 90 0.4", ""), {}, /starts at the last S-parameter frequency.*version 2/],
])("warns in version 1 alone of what scikit-rf cannot read: %s, %o", (text, form, message) => {
  const warnings = [];
  const warn = (warning) => warnings.push(warning);
  const network = parseTouchstone(lines(text));
  formatTouchstone(network, { ...form, warn });
  formatTouchstone(network, { ...form, warn, version: 2 });
  expect(warnings).toEqual([expect.stringMatching(message)]);
});

it("keeps any text in a comment from being read as data", () => {
  const network = parseTouchstone(lines(A));
  const comments = ["Port Impedance 75 0", "a\r# MHz Z\u20281 2 3\x1a", "x".repeat(150_000)];
  const text = formatTouchstone(network, { comments });
  const warnings = [];
  const read = parseTouchstone(text, { warn: (warning) => warnings.push(warning) });
  expect([read.s21, warnings]).toEqual([network.s21, []]);
  expect(text).toContain("Port Impedance 75 0\n");
});

import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { decodeText } from "../../src/formats/decode-text.js";
import { parseTouchstone } from "../../src/formats/touchstone/parse-touchstone.js";
import { complexAt } from "../../src/numeric/complex-array.js";
import { expectNear } from "../support/close.js";
import { hasShared, shared } from "../support/peers.js";

const expected = hasShared()
  ? JSON.parse(readFileSync(shared("touchstone", "expected.json"), "utf8"))
  : { "the samples": {} };

function read(file) {
  const warnings = [];
  const text = decodeText(readFileSync(shared("touchstone", file)));
  return {
    ...parseTouchstone(text, { file, warn: (message) => warnings.push(message) }),
    warnings,
  };
}

const expectPair = (found, [re, im]) => expectNear(found, { re, im }, 1e-10);

describe.skipIf(!hasShared())("public Touchstone files", () => {
  it.each(Object.entries(expected))("reads %s", (file, wanted) => {
    const network = read(file);
    expect("s21" in network ? 2 : 1).toBe(wanted.ports);
    expect(network.frequencies).toHaveLength(wanted.points);
    expectNear(network.frequencies[0], wanted.firstHz, 1e-12 * wanted.firstHz);
    expectNear(network.frequencies.at(-1), wanted.lastHz, 1e-12 * wanted.lastHz);
    wanted.s.forEach((pair, entry) => {
      expectPair(complexAt(network[["s11", "s21", "s12", "s22"][entry]], 0), pair);
    });
    expect(network.noise?.frequencies.length).toBe(wanted.noise?.points);
    if (!wanted.noise) return;
    const [{ tmin, gammaOpt, rn }] = network.noise.parameters;
    expect(network.noise.frequencies[0]).toBe(wanted.noise.firstHz);
    expectNear(tmin, wanted.noise.tminK, 1e-9);
    expectPair(gammaOpt, wanted.noise.gammaOpt);
    expectNear(rn, wanted.noise.rnOhm, 1e-10);
  });

  it("warns of the unphysical and the unrenormalized ones, and of no other", () => {
    expect(Object.keys(expected).filter((file) => read(file).warnings.length > 0)).toEqual([
      "hfss_not_renormalised.s2p",
      "spec_noise_v1.s2p",
      "spec_noise_v1_comment.s2p",
      "spec_noise_v2.ts",
    ]);
  });
});

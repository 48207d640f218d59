// Writes docs/paper-check.md from the built library. Every figure and verdict on it is computed.
import { writeFileSync } from "node:fs";
import { checkDispersion } from "./paper-check/dispersion.mjs";
import { checkDrift } from "./paper-check/drift.mjs";
import { checkGain } from "./paper-check/gain.mjs";
import { checkLoss } from "./paper-check/loss.mjs";
import { table } from "./paper-check/markdown.mjs";
import { checkMismatch } from "./paper-check/mismatch.mjs";
import { describeStandIn } from "./paper-check/stand-in.mjs";

const checks = [checkDrift, checkMismatch, checkGain, checkLoss, checkDispersion].map((check) => {
  const result = check();
  process.stderr.write(`${result.title}: ${result.verdict}\n`);
  return result;
});

const page = [
  "# The paper's claims, checked",
  "This page sets the claims of R. I. Amils et al., “Estimating the Sensitivity of Ultra-Wideband Cryogenic IF-LNAs to Input Mismatch by Noise Wave Measurement”, beside what noisewave finds. `npm run check-paper` computes and writes it, so do not edit it.",
  `**Our amplifier is a stand-in for theirs**, whose circuit is not published. ${describeStandIn()} A difference may therefore lie in the amplifier, and does not show that the paper is wrong.`,
  table(
    ["Subject", "The paper", "noisewave", "Verdict"],
    checks.map(({ title, claim, finding, verdict }) => [title, claim, finding, verdict]),
  ),
  "Each error acts alone, on the bench of `scenarios/ideal.yaml`. `envelope` is the paper's method and uses its 80 mm line, as does `fit`. `three-line` uses its 0, 80 and 160 mm lines. The paper does not say how it takes a percentage over the band, so there are two here, both over the unflagged frequencies and as a fraction of the quantity's rms value: **rms** is the rms error, and **peak** is the largest at any one frequency.",
  ...checks.flatMap(({ title, blocks }) => [`## ${title}`, ...blocks]),
];
writeFileSync(new URL("../docs/paper-check.md", import.meta.url), `${page.join("\n\n")}\n`);

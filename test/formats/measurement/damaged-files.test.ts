import { describe, expect, it } from "vitest";
import { readMatched } from "../../../src/formats/measurement/read-matched.js";
import { readReflection } from "../../../src/formats/measurement/read-network.js";
import { readNoise } from "../../../src/formats/measurement/read-noise.js";
import { reading } from "../support.js";

// Each of these could be read as other numbers than were meant.

describe("Ta beside another noise column", () => {
  const table = (heading, ta, noise) => `f_ghz,gain_db,Ta (K),${heading} / 4,30.0,${ta},${noise}`;

  it.each([
    ["NF (dB)", 296, 0.05],
    ["NF (dB)", 15, 0.14],
    ["Te (K)", 296, 3.5],
  ])("is not taken where %s shows it to be the ambient %d K", (heading, ta, noise) => {
    const text = table(heading, ta, noise);
    expect(() => reading(readMatched, text)).toThrow(/may be the ambient temperature/);
    expect(reading(readMatched, text, { trace: heading }).ta[0]).toBeLessThan(10);
    expect(reading(readMatched, text, { trace: "Ta" }).ta[0]).toBe(ta);
  });

  it.each([0.05, 0.1])("is taken where a noise figure rounded to %d dB agrees", (figure) => {
    const { ta, warnings } = reading(readMatched, table("NF (dB)", 3.62, figure));
    expect([ta[0], warnings]).toEqual([3.62, []]);
  });
});

describe("a Touchstone file with no last line break", () => {
  function read(text) {
    const warnings = [];
    const { frequencies } = readReflection(`# GHz S MA R 50\n${text}`, {
      warn: (message) => warnings.push(message),
    });
    return [frequencies.length, warnings];
  }

  it.each([
    ["fixed", "4 0.500 -120.250\n5 0.490 -127.125\n6 0.480 -135.375", 1],
    ["exponent", "4 5.00e-01 3.00e-01\n5 4.00e-01 3.10e-01\n6 4.00e-01 3.25e-01", 1],
    ["shortest", "4 0.5 -120.256781\n5 0.49 -127.12543\n6 0.48 -135.375912", 3],
  ])("in %s form is whole, or loses the row that was cut", (_, text, harmless) => {
    expect(read(text)).toEqual([3, []]);
    for (let cut = harmless; text.at(-cut - 1) !== " " && text.at(-cut - 1) !== "-"; cut++) {
      if (text.at(-cut - 1) === "e") continue;
      expect(read(text.slice(0, -cut))).toEqual([2, [expect.stringMatching(/cut short/)]]);
    }
  });

  it("may be typed by hand", () => {
    expect(read("4 0.5 -120.25\n5 0.49 -127.5\n6 0.5 -135")).toEqual([3, []]);
  });
});

const ROWS = "1e9,13000.5 / 2e9,13100.5 / 3e9,13050.5";
const columns = ["frequency_hz", "tout_k"];

it.each([
  [`3,2 / ${ROWS}`, { columns }],
  [`0,1 / ${ROWS}`, { columns }],
  [`2024 / ${ROWS}`, { columns }],
  [`# frequency_hz,tout_k / 2024,5 / ${ROWS}`, {}],
])("leaves out the title of %s, with a warning", (text, options) => {
  const { power, warnings } = reading(readNoise, text, options);
  expect([[...power], warnings]).toEqual([
    [13000.5, 13100.5, 13050.5],
    [expect.stringMatching(/left out/)],
  ]);
});

it("warns of decimal commas that exactly fill a last column", () => {
  const { warnings } = reading(readNoise, "f_mhz,tout_k,sigma_k / 4000,1234,5 / 4100,2000,25");
  expect(warnings).toEqual([expect.stringMatching(/inside numbers/)]);
});

describe("rows that lack a cell", () => {
  it.each([
    "n,f_ghz,tout_k,sigma_k / 1,4,10.5,0.1 / 4.1,11.5,0.1 / 3,4.2,12.5,0.1",
    "label,f_ghz,tout_k,sigma_k / a,4,10.5,0.1 / 4.1,11.5,0.1 / c,4.2,12.5,0.1",
    "f_ghz,tout_k,sigma_k / 11.5,0.1 / 4,10.5,0.1 / 4.2,12.5,0.1",
  ])("are left out of %s, where it is their first", (text) => {
    const { power, warnings } = reading(readNoise, text);
    expect([[...power], warnings]).toEqual([[10.5, 12.5], [expect.stringMatching(/lacks one/)]]);
  });

  it.each([
    "n,f_ghz,tout_k,sigma_k / 1,4,10.5,0.1 / 2,4.1,11.5 / 3,4.2,12.5,0.1",
    "n,f_ghz,tout_k,note / 1,4,10.5 / 2,4.1,11.5 / 3,4.2,12.5",
  ])("are kept in %s, where it is their last", (text) => {
    const { power, warnings } = reading(readNoise, text);
    expect([[...power], warnings]).toEqual([[10.5, 11.5, 12.5], []]);
  });

  it("are refused where all do, and it could be either", () => {
    expect(() => reading(readNoise, ",f_ghz,tout_k,sigma_k / 4,10.5,0.1 / 4.1,11.5,0.1")).toThrow(
      /may lack their first cell or their last/,
    );
  });
});

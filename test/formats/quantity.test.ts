import { expect, it } from "vitest";
import { parseQuantity } from "../../src/formats/quantity.js";

it.each([
  [
    "length",
    0.08,
    ["80 mm", "80mm", "0.08 m", "8e4 um", "80000 \u00b5m", "80000 \u03bcm", "80\u00a0mm"],
  ],
  ["length", 0.0254, ["1 in", "1000 mil"]],
  ["frequency", 4.1e9, ["4.1 GHz", "4.1ghz", "4100 MHz", "4100 mhz", "4100 MHZ"]],
  ["resistance", 50, ["50 \u03a9", "50 \u2126", "50 Ohm", "50000 mohm", "0.00005 Mohm"]],
  ["decibel", -15, ["-15 dB", "−15 dB"]],
  ["ratio", 0.005, ["0.5 %", 0.005, "5000 ppm"]],
  ["temperature", 0, [0, "0 K"]],
])("reads each spelling of the %s %d", (dimension, value, spellings) => {
  expect(spellings.map((text) => parseQuantity(text, dimension))).toEqual(
    spellings.map(() => value),
  );
});

it.each([
  ["4 mHz", "frequency", /m is milli, and M is mega/],
  ["80 Mm", "length", /unit that does not fit/],
  ["7 MK", "temperature", /unit that does not fit/],
  ["80", "length", /no unit; write, for example, 80 mm/],
  ["1,5 mm", "length", /decimal point/],
  ["1e999 m", "length", /too large/],
  ["long", "length", /not a number/],
])("refuses %s as a %s", (text, dimension, message) => {
  expect(() => parseQuantity(text, dimension)).toThrow(message);
});

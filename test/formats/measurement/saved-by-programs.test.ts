import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readMatched } from "../../../src/formats/measurement/read-matched.js";
import { readReflection } from "../../../src/formats/measurement/read-network.js";
import { readNoise } from "../../../src/formats/measurement/read-noise.js";
import { complexAt } from "../../../src/numeric/complex-array.js";
import { expectNear } from "../../support/close.js";
import { isSoundOrRefused, lines, mangled, reading } from "../support.js";

const NOISE = {
  "NumPy, with a line of units": "# frequency, tout / # units: GHz, mK / 4, 10500 / 5, 11500",
  "pandas' to_string": "   frequency_ghz  tout_k / 0  4.0    10.5 / 1  5.0    11.5",
  "R's write.table": '"frequency_ghz" "tout_k" / "1" 4 10.5 / "2" 5 11.5',
  "R's names": '"Frequency..GHz.","Tout..K." / "1",4,10.5 / "2",5,11.5',
  "MATLAB's names": "Frequency_GHz_,Tout_mK_ / 4,10500 / 5,11500",
  "a logger with other units":
    "time,frequency,tout,room / s,GHz,mK,C / 1,4,10500,20.5 / 2,5,11500,20",
  ADS: "freq\tTout / 4000.0 MHz\t10.5 / 5.000 GHz\t11.5",
  "a script in lower case": "frequency_mhz,tout_mk / 4000,10500 / 5000,11500",
  "a script that appends": "# f_ghz tout_k / 4 10.5 / # f_ghz tout_k / 5 11.5",
  "a density in SI": "f_ghz,PSD (W/Hz) / 4,1.44968145e-22 / 5,1.58774635e-22",
};

function expectReadings({ frequencies, power, warnings }) {
  expect([...frequencies]).toEqual([4e9, 5e9]);
  expectNear(power[0], 10.5, 1e-9);
  expectNear(power[1], 11.5, 1e-9);
  expect(warnings).toEqual([]);
}

describe("noise", () => {
  it.each(Object.entries(NOISE))("is read from %s", (_, text) =>
    expectReadings(reading(readNoise, text)),
  );

  it("is found under a spectrum analyzer's settings", () => {
    const text = "Center Freq;4.5e9;Hz / x-Unit;Hz; / Values;2; / 4e9;10.5; / 5e9;11.5;";
    expectReadings(reading(readNoise, text, { columns: ["frequency_hz", "tout_k"] }));
  });

  it.each(["#####", "Err:502"])("leaves out a spreadsheet's %s", (cell) => {
    const { power, warnings } = reading(readNoise, `f_ghz,tout_k / 4,${cell} / 5,11.5`);
    expect([[...power], warnings.length]).toEqual([[11.5], 1]);
  });

  it.each([
    ["# f_ghz tout_k / 4 10 / # f_ghz tout_mk / 5 11000", /stands among the rows/],
    ["f_hz tout_k /    1.0e+09 * / 4.0000 0.0105 / 5.0000 0.0115", /rounded for display/],
    ["f_ghz tout_k / 1 10 0.1 / 2 11 0.1", /3 cells under 2 headings/],
  ])("is refused in %s", (text, cause) => expect(() => reading(readNoise, text)).toThrow(cause));
});

const ROWS = "4e9 0 -0.5 / 5e9 0.5 0";
const citifile = (data, lists) =>
  `CITIFILE A.01.00 / VAR freq MAG 1 / ${data} / VAR_LIST_BEGIN / 4e9 / VAR_LIST_END / BEGIN / ${lists} / END`;
const REFLECTIONS = {
  "functions of Γ": "f_ghz,Re(Γ),Im(Γ) / 4,0,-0.5 / 5,0.5,0",
  "a function with a unit": "f_ghz,|S11|,arg(S11) (deg) / 4,0.5,-90 / 5,0.5,0",
  "NumPy's complex array":
    "# f_hz s11 /  (4e+09+0e+00j)  (0e+00-5e-01j) /  (5e+09+0e+00j)  (5e-01+0e+00j)",
  "pandas' complex column": ",s11,frequency_hz / 0,-0.5j,4e9 / 1,(0.5+0j),5e9",
  "MATLAB's complex column": "frequency_hz,S11 / 4e9,0-0.5i / 5e9,0.5",
  HFSS: '"Freq [GHz]","mag(S(1,1)) []","ang_deg(S(1,1)) [deg]" / 4,0.5,-90 / 5,0.5,0',
  CST: '#"Frequency/GHz"\t"S1,1 [Real Part]"\t"S1,1 [Imaginary Part]" / #--- / 4\t0\t-0.5 / 5\t0.5\t0',
  "a phase with no name": "f_ghz,S11 (mag),Phase (deg) / 4,0.5,-90 / 5,0.5,0",
  "a phase that must be in degrees": "f_ghz,abs(S11),angle(S11) / 4,0.5,-90 / 5,0.5,0",
};
const TOUCHSTONES = {
  "a spreadsheet": '"! short, cold",,,, / #,Hz,S,RI,R,50 / 4e9,0,-0.5,,, / 5e9,0.5,0,,,',
  "NumPy's savetxt": `# # Hz S RI R 50 / ${ROWS}`,
  "Python's complex numbers": `# Hz S RI R (50+0j) / ${ROWS}`,
};

describe("a reflection", () => {
  it.each([
    ...Object.entries(REFLECTIONS).map((entry) => [...entry, "a.csv"]),
    ...Object.entries(TOUCHSTONES).map((entry) => [...entry, "a.s1p"]),
  ])("is read from %s", (_, text, file) => {
    const { frequencies, s11, warnings } = reading(readReflection, text, { file });
    expect([[...frequencies], warnings]).toEqual([[4e9, 5e9], []]);
    expectNear(complexAt(s11, 0), { re: 0, im: -0.5 }, 1e-12);
    expectNear(complexAt(s11, 1), { re: 0.5, im: 0 }, 1e-12);
  });

  it.each([
    ["f_ghz,s11_mag,s11_phase / 4,1,3.1 / 5,1,1.5", /degrees or in radians/],
    [citifile("DATA S[1,1] RI", "0,5,0,25"), /line 8: "0,5,0,25" has 4 parts/],
    ["# GHz S MA R 50 / 4 0.5 9.91E37", /"9.91E37" is not a finite number/],
  ])("is refused in %s", (text, cause) =>
    expect(() => reading(readReflection, text)).toThrow(cause),
  );

  it.each([
    [50, []],
    [75, [expect.stringMatching(/port impedance/)]],
  ])("is checked against a port impedance of %d Ω", (ohms, warnings) => {
    const text = citifile("DATA S[1,1] RI / DATA PortZ[1] RI", `0.5,0 / END / BEGIN / ${ohms},0`);
    expect(reading(readReflection, text).warnings).toEqual(warnings);
  });
});

describe("the matched result", () => {
  it.each(["Freq [GHz],Gain [dB],Noise [K]", "freq (GHz)\tdB(S(2,1))\tte(2)"])(
    "is read under %s",
    (header) => {
      const { gain, ta } = reading(readMatched, `${header} / 4\t30\t3.5 / 5\t30\t3.6`);
      expect([gain[0], ta[0]]).toEqual([1000, 3.5]);
    },
  );

  it("asks whether a gain's magnitude is of voltages or powers", () => {
    expect(() => reading(readMatched, "f_ghz,gain_mag,ta_k / 4,30,3.5")).toThrow(/voltage ratio/);
  });
});

it("meets these files, mangled, with its own error alone", () => {
  const texts = [NOISE, REFLECTIONS, TOUCHSTONES].flatMap(Object.values).map(lines);
  fc.assert(
    fc.property(mangled(...texts), (text) =>
      [readNoise, readReflection].every((read) => isSoundOrRefused(() => read(text, {}))),
    ),
    { numRuns: 1000 },
  );
});

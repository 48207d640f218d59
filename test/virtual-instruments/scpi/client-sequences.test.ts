import { describe, expect, it } from "vitest";
import { modelAmplifier } from "../../../src/model/model-amplifier.js";
import { coarse } from "../support.js";
import { blockValues, expectValues, instruments, NO_ERROR, pairs } from "./support.js";

/** Each step is a command, or a query with its reply: a string, a pattern or a check. */
function replay({ ask }, ...steps) {
  for (const step of steps.flat()) {
    const [message, wanted] = typeof step === "string" ? [step] : step;
    const reply = ask(message);
    if (typeof wanted === "function") wanted(reply);
    else if (wanted instanceof RegExp) expect(reply, message).toMatch(wanted);
    else expect(reply, message).toBe(wanted);
  }
}

const REAL = /^[+-]\d\.\d{11}E[+-]\d{3}$/;
const PNA_IDENTITY = /^Keysight Technologies,N5247A,[A-Z]{2}\d{8},A\.\d\d\.\d\d\.\d\d$/;
const FREQUENCIES = [1e9, 1.5e9, 2e9];
const truth = modelAmplifier(coarse().amplifier, Float64Array.from(FREQUENCIES), 7);
const block = (method, wanted, tolerance) => (reply) =>
  expectValues(blockValues(reply, method), wanted, tolerance);
const CLEAN = [["SYST:ERR?", NO_ERROR]];

describe("scikit-rf's PNA class", () => {
  const doubles = (wanted) => block("readDoubleLE", wanted, 1e-14);
  const CONNECT = [
    ["SYST:ACT:CHAN?", "+1"],
    ["*IDN?", PNA_IDENTITY],
    ...["SENS1:FREQ:STAR 1000000000", "SENS1:FREQ:STOP 2000000000", "SENS1:SWE:POIN 3"],
    "SENS1:BWID 1000",
  ];
  const FREQ = [
    ["SENS1:FREQ:STAR?", "+1.00000000000E+009"],
    ["SENS1:FREQ:STOP?", "+2.00000000000E+009"],
    ["SENS1:SWE:POIN?", "+3"],
  ];
  const sweep = (averaging = "0", start = ["SENS1:SWE:MODE SING"]) => [
    "TRIG:SOUR IMM",
    ["*OPC?", "+1"],
    ["SENS1:SWE:MODE?", "CONT"],
    ["SENS1:SWE:TIME?", REAL],
    ["SENS1:AVER:STATE?", averaging],
    ["SENS1:AVER:MODE?", "SWE"],
    ...start,
    ["SYST:CAP:HARD:PORT:COUN?", "+2"],
    ["*OPC?", "+1"],
    ...["SENS1:SWE:MODE CONT", "SENS1:SWE:TIME 0.0", `SENS1:AVER:STATE ${averaging}`],
    "SENS1:AVER:MODE SWE",
  ];
  const BIN = [["FORM?", "ASC,+0"], "FORM:BORD SWAP", "FORM REAL,64"];
  const create = (name, parameter, slots) => [
    `CALC1:PAR:EXT '${name}',${parameter}`,
    ["DISP:WIND:CAT?", `"${[1, 2, 3, 4].slice(0, slots)}"`],
    `DISP:WIND:TRAC${slots + 1}:FEED '${name}'`,
  ];
  const ACTIVE_TRACE = [
    ...[sweep(), BIN, FREQ].flat(),
    ["CALC1:PAR:SEL?", '"CH1_S11_1"'],
    ["CALC1:DATA? SDATA", doubles(pairs(truth.s11))],
    "FORM ASC,0",
  ];

  it("reads the active trace, S21, and the active trace again", () => {
    replay(instruments().pna, CONNECT, ACTIVE_TRACE, sweep(), BIN, create("SKRF_TMP", "S21", 1), [
      ["CALC1:PAR:CAT:EXT?", '"CH1_S11_1,S11,SKRF_TMP,S21"'],
      "CALC1:PAR:SEL 'SKRF_TMP',fast",
      ...FREQ,
      ["CALC1:PAR:SEL?", '"SKRF_TMP"'],
      ["CALC1:DATA? SDATA", doubles(pairs(truth.s21))],
      ...["CALC1:PAR:DEL 'SKRF_TMP'", "FORM ASC,0", ...ACTIVE_TRACE, ...CLEAN],
    ]);
  });

  it("sweeps with averaging", () => {
    const groups = ["SENS1:SWE:MODE GRO", ["SENS1:AVER:COUN?", "+4"], "SENS1:SWE:GRO:COUN 4"];
    replay(instruments().pna, CONNECT, "SENS1:AVER:STATE 1;COUN 4", sweep("1", groups), CLEAN);
  });

  it("reads a two-port, column by column in Touchstone's order", () => {
    const names = ["S11", "S12", "S21", "S22"];
    const columns = ["s11", "s21", "s12", "s22"].flatMap((s) => [...truth[s].re, ...truth[s].im]);
    replay(instruments().pna, CONNECT, BIN, [
      ["SYST:ACT:CHAN?", "+1"],
      ["MMEM:STOR:TRAC:FORM:SNP?", "AUTO"],
      "MMEM:STOR:TRACE:FORM:SNP RI",
      ...names.flatMap((name, index) => create(`CH1_SKRF_${name}`, name, index + 1)),
      ...sweep(),
      ["CALC1:DATA:SNP:PORTS? '1,2'", doubles([...FREQUENCIES, ...columns])],
      ["*OPC?", "+1"],
      ...names.map((name) => `CALC1:PAR:DEL 'CH1_SKRF_${name}'`),
      ["SENS1:SWE:POIN?", "+3"],
      ...[...FREQ, "FORM ASC,0", "MMEM:STOR:TRACE:FORM:SNP AUTO", ...CLEAN],
    ]);
  });
});

describe("QCoDeS", () => {
  const CONNECT = [
    ["CALC:PAR:MNUM?", "+1"],
    ["CALC:PAR:CAT:EXT?", '"CH1_S11_1,S11"'],
    "CALC:PAR:SEL 'CH1_S11_1'",
    ["CALC:PAR:MNUM?", "+1"],
    ...["CALC:PAR:MNUM 1", "CALC:PAR:MNUM 1", "FORM REAL,32", "FORM:BORD NORM"],
    ["*IDN?", PNA_IDENTITY],
    ["*OPT?", '"029,219"'],
  ];
  const SETTINGS = [
    ...["SENS:FREQ:STAR 1000000000.0", "SENS:FREQ:STOP 2000000000.0", "SENS:SWE:POIN 3"],
    ...["SENS:BAND 1000.00", "SOUR:POW -30.00", "SENS:AVER:COUN 4", ":OUTPut 1"],
    ...["CALC:PAR:MNUM 1", 'CALC:PAR:MOD:EXT "S21"'],
  ];
  const { re, im } = truth.s21;
  const size = re.map((part, at) => Math.hypot(part, im[at]));
  const degrees = re.map((part, at) => (Math.atan2(im[at], part) * 180) / Math.PI);
  const FORMATS = {
    MLOG: size.map((each) => 20 * Math.log10(each)),
    MLIN: size,
    PHAS: degrees,
    REAL: re,
    IMAG: im,
    POLAR: pairs(truth.s21),
  };
  const GROUPS = [
    ["SENS:AVER:COUN?", "+4"],
    ...["SENS:AVER:CLE", "SENS:SWE:GRO:COUN 4", "SENS:SWE:MODE GRO"],
  ];

  it.each([
    ["0", ["SENS:SWE:MODE SING"]],
    ["1", GROUPS],
  ])("reads the PNA in each format, with averaging %s", (averaging, start) => {
    const reads = Object.entries(FORMATS).flatMap(([format, wanted]) => [
      ["SENS:SWE:MODE?", "CONT"],
      ["SENS:AVER?", averaging],
      ...start,
      ["SENS:SWE:MODE?", "HOLD"],
      ...["CALC:PAR:MNUM 1", `CALC:FORM ${format}`],
      ["CALC:DATA? FDATA", block("readFloatBE", wanted, 1e-7)],
      "SENS:SWE:MODE CONT",
      ["SENS:SWE:TYPE?", "LIN"],
      ["SENS:SWE:POIN?", "+3"],
    ]);
    replay(instruments().pna, CONNECT, SETTINGS, `SENS:AVER ${averaging}`, reads, CLEAN);
  });

  it("takes a snapshot of the PNA", () => {
    const reals = [
      ...[2, 3, 4].map((port) => `SOUR:POW${port}?`),
      ...["CENT", "SPAN", "CW"].map((name) => `SENS:FREQ:${name}?`),
      ...["CALC:CORR:EDEL:TIME?", "SENS:SWE:TIME?", "SENS:FOM:RANG4:FREQ:CW?"],
    ];
    replay(instruments().pna, CONNECT, SETTINGS, [
      ...["SOUR:POW1?", "SOUR:POW?"].map((query) => [query, "-3.00000000000E+001"]),
      ...reals.map((query) => [query, REAL]),
      [":OUTPut?", "1"],
      ["SENS:SWE:GRO:COUN?", "+1"],
      ["TRIG:SOUR?", "IMM"],
      ["CALC:FORM?", "MLOG"],
      ...CLEAN,
    ]);
  });

  it("drives the 336, with CR LF and with spaces after commas", () => {
    const { ask } = instruments().controller;
    replay({ ask: (message) => ask(`${message}\r`) }, [
      ["*IDN?", /^LSCI,MODEL336,.{7}\/#{7},2\.9$/],
      ["KRDG? A", "+007.000"],
      ["SRDG? A", /^\+\d+\.\d+$/],
      ["RDGST? A", "000"],
      ["HTR? 1", "+007.0"],
      ["SETP? 1", "+007.000"],
      ["RAMPST? 1", "0"],
      ...["SETP 1, 20.0", "RANGE 1, 2", "TLIMIT A, 320"],
      ["PID? 1", "+0050.0,+0020.0,+000.0"],
      "PID 1,60.0,+0020.0,+000.0",
      ["RAMP? 1", "0,+000.0"],
      "RAMP 1,1,2.0",
      ["OUTMODE? 1", "1,1,0"],
      "OUTMODE 1, 1, 1, 0",
      ["INNAME? A", "Amplifier"],
      ["INTYPE? A", /^\d(,\d){4}$/],
      ["INCRV? A", "21"],
      ["CRVHDR? 21", /^[^,]+(,[^,]+){4}$/],
      ["HTRSET? 1", "1,0,+2.000,2"],
      ["SETP? 1;RANGE? 1;TLIMIT? A", "+020.000;2;+320.000"],
      ["PID? 1;RAMP?1;*ESR?", "+0060.0,+0020.0,+000.0;1,+002.0;000"],
    ]);
  });
});

describe("Lake Shore's own driver", () => {
  it("connects, reads and sets, with an error check on each message", () => {
    const settings = [
      ...["SETP 1,20.0", "RANGE 1,2", "PID 1,50,20,0", "RAMP 1,1,2.0", "OUTMODE 1,1,1,0"],
      ...["MOUT 1,10", "TLIMIT A,320", "HTRSET 1,1,0,1.0,2", "SETP 2,30;:RANGE 2,2"],
      "RANGE 1,0;RANGE 2,0;RANGE 3,0;RANGE 4,0",
    ];
    replay(instruments().controller, "", [
      ["*IDN?;*ESR?", /^LSCI,MODEL336,[^;]+;000$/],
      ["KRDG? A;*ESR?", "+007.000;000"],
      ["KRDG? 1;*ESR?", "+007.000;000"],
      ["KRDG? 0;*ESR?", "+007.000,+010.000,+000.000,+000.000;000"],
      ...settings.map((message) => [`${message};*ESR?`, "000"]),
      ["MOUT? 1;:HTRSET? 1;:RANGE? 2;*ESR?", "+010.00;1,0,+1.000,2;0;000"],
      ["SETP 1,5;*OPC?", "1"],
      ["WARM 1;*ESR?", "032"],
      ["RANGE 1,4;*ESR?", "016"],
    ]);
  });
});

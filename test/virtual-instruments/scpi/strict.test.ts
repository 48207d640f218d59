import { describe, expect, it } from "vitest";
import { coarse, measure, trueGain } from "../support.js";
import { expectValues, instruments, NO_ERROR, pairs } from "./support.js";

const { truth } = measure();
const gainDb = truth.frequencies.map((_, at) => 10 * Math.log10(trueGain(truth, at)));
const STAGE = "bench.cryostat.load-stage={heat-capacity: 2 J/K, conductance: 20 mW/K}";

/** A script that does everything right, so that each test can make one mistake. */
function careful(settings = [], strict = true) {
  const all = instruments(coarse(...settings), { strict });
  const { pna, controller } = all;
  controller.ask("SETP 1,7;RANGE 1,1;SETP 2,10;RANGE 2,2");
  pna.ask("CALC2:CUST:DEF 'n','Noise Figure Cold Source','NF';:CALC2:PAR:SEL 'n'");
  for (const channel of [1, 2]) {
    pna.ask(`SENS${channel}:CORR:CSET:ACT 'Noisewave',1;:SOUR${channel}:POW -80`);
  }
  expect(pna.ask("SENS2:NOIS:GAIN 15;:BENC:WAIT 900;:SYST:ERR?")).toBe(NO_ERROR);
  return {
    ...all,
    noise: (name, format = "KELV") =>
      pna.numbers(`CALC2:CUST:MOD '${name}';:CALC2:FORM ${format};DATA? FDATA`),
    finish: () => {
      controller.ask("RANGE 1,0;RANGE 2,0");
      return all.mistakes();
    },
  };
}

const listOf = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));
const incident = (kelvin) => truth.waves.ta.map((ta, at) => trueGain(truth, at) * (kelvin + ta));

describe.each([true, false])("with strict %s", (strict) => {
  it("a careful script gets the truth and an empty list", () => {
    const { trace, noise, finish, pna } = careful([STAGE], strict);
    expectValues(trace("S21", "POL"), pairs(truth.s21), 1e-4);
    expectValues(noise("DUTRNPI"), incident(10), 1e-4);
    expect(noise("OvrRng", "MLIN")).toEqual(Array(17).fill(0));
    expect(finish()).toEqual([]);
    expect(pna.ask("BENC:MIST?;:SYST:ERR?")).toBe(`"";${NO_ERROR}`);
  });

  it("a careless one gets each mistake listed once", () => {
    const { pna, controller, mistakes, trace } = instruments(coarse(STAGE), { strict });
    controller.ask("SETP 2,40;RANGE 1,1");
    pna.ask("CALC:CUST:DEF 'n','Noise Figure Cold Source','NF';:CALC:PAR:DEL:ALL");
    pna.ask("CALC:CUST:DEF 'n','Noise Figure Cold Source','NF';:CALC:PAR:SEL 'n'");
    for (const _ of [1, 2]) trace("DUTRNPI");
    expect(mistakes()).toEqual(
      listOf(
        /mixed two measurement classes/,
        /overdrove the noise receiver/,
        /overdrove the amplifier/,
        /correction off/,
        /load's heater was off while its set-point was 40 K/,
        /amplifier's heater was left on/,
        ...(strict ? [] : [/load's heater was left on, at 40 K/]),
      ),
    );
  });

  it("a trace taken during a warm-up is listed, if it depends on that stage", () => {
    const { pna, controller, trace, noise, mistakes, finish } = careful([STAGE], strict);
    controller.ask("SETP 2,40");
    pna.ask("BENC:WAIT 5");
    trace("S21");
    expect(mistakes().join()).not.toContain("settled");
    noise("DUTRNPI");
    expect(finish()).toEqual(listOf(/before the load had settled: .* on its way to 40 K/));
  });
});

describe("correction under strict", () => {
  it("is off after a preset and in a new channel, until a cal set is applied", () => {
    const { pna, trace, finish } = careful();
    pna.ask("SYST:PRES;:SOUR:POW -80;:SENS:FREQ:STAR 4e9;STOP 20e9;:SENS:SWE:POIN 17");
    expect(pna.ask("SENS:CORR?;:SENS3:CORR?;CORR:CSET:ACT? NAME")).toBe('0;0;"No Calset Selected"');
    expect(pna.ask("SENS:CORR ON;CORR?;:SYST:ERR?")).toMatch(/^0;\+168,/);
    expect(pna.ask("SENS:CORR:CSET:ACT 'mine',1;:SYST:ERR?")).toMatch(/^\+163,/);
    const lowByTracking = gainDb.map((db) => db - 2);
    expectValues(trace("S21", "MLOG"), lowByTracking, 1e-4);
    pna.ask(`SENS:CORR:CSET:ACT ${pna.ask("SENS:CORR:CSET:CAT?")},0`);
    expectValues(trace("S21", "MLOG"), gainDb, 1e-4);
    expect(finish()).toEqual(listOf(/Channel 1 was read with its correction off/));
  });

  it.each([
    ["FREQ:STAR 5e9;:SENS:SWE:POIN 5", "1"],
    ["FREQ:STOP 21e9;STOP 20e9", "0"],
    ["SWE:TYPE LOG", "0"],
    ["CORR:CSET:DEAC", "0"],
    ["FREQ:STAR 1e9;:SENS:CORR:CSET:ACT 'Noisewave',0", "0"],
  ])("is left by SENS:%s at %s", (change, state) => {
    expect(careful().pna.ask(`SENS:${change};:SENS:CORR?`)).toBe(state);
  });

  it("decides whether noise is available or delivered power", () => {
    const { pna, noise } = careful();
    const { re, im } = truth.s22;
    const available = incident(10).map((kelvin, at) => kelvin / (1 - re[at] ** 2 - im[at] ** 2));
    expectValues(noise("DUTNPD"), available, 1e-4);
    pna.ask("SENS2:CORR OFF");
    expectValues(noise("DUTNPD"), incident(10), 1e-4);
  });
});

describe("source power under strict", () => {
  it("compresses the amplifier by 1 dB at its stated point, in a power sweep", () => {
    const { pna, trace } = careful(["amplifier.output-compression=-13 dBm"]);
    const start = -13 - (gainDb[0] - 1);
    pna.ask(`SENS:SWE:TYPE POW;POIN 2;:SENS:FREQ:CW 4e9;:SENS:CORR ON`);
    pna.ask(`SOUR:POW:STAR ${start};STOP ${start - 40}`);
    expectValues(pna.numbers("SENS:X?"), [start, start - 40]);
    expectValues(trace("S21", "MLOG"), [gainDb[0] - 1, gainDb[0]], 1e-4);
  });

  it("at the preset spoils the gain and the noise figure with no error, until the advice is taken", () => {
    const { pna, trace, noise, finish } = careful();
    pna.ask("SOUR1:POW2 -5;:SOUR2:POW -5");
    expect(Math.max(...trace("S21", "MLOG"))).toBeLessThan(3);
    expect(Math.min(...noise("NF", "MLOG"))).toBeGreaterThan(10);
    expect(pna.ask("SYST:ERR?")).toBe(NO_ERROR);
    const [, advice] = /Set (SOUR1:POW) to/.exec(finish()[0]);
    const again = careful();
    again.pna.ask(`${advice} ${/to (-\d+) dBm/.exec(finish()[0])[1]}`);
    expectValues(again.trace("S21", "MLOG"), gainDb, 1e-3);
    expect(again.finish()).toEqual([]);
  });

  it("compresses the receiver above +10 dBm, behind a strong amplifier", () => {
    const { pna, trace, finish } = careful(["amplifier.output-compression=40 dBm"]);
    pna.ask(`SOUR:POW ${20 - gainDb[0]}`);
    expect(gainDb[0] - trace("S21", "MLOG")[0]).toBeGreaterThan(0.5);
    expect(pna.ask("SYST:ERR?")).toBe(NO_ERROR);
    expect(finish()).toEqual(listOf(/overdrove the receiver of port 2/));
  });

  it("stays in a held trace, and gives nothing while it is off", () => {
    const { pna, trace, finish } = careful();
    pna.ask("SOUR:POW -5;:SENS:SWE:MODE SING;:SOUR:POW -80");
    expect(trace("S21", "MLOG")[0]).toBeLessThan(3);
    pna.ask("OUTP OFF;:SENS:SWE:MODE SING");
    expect(trace("S21")).toEqual(Array(17).fill(0));
    expect(finish()).toEqual(listOf(/overdrove the amplifier/, /source off/));
  });
});

describe("noise traces under strict", () => {
  it("compress at the preset's noise gain, and say so", () => {
    const { pna, controller, noise, finish } = careful();
    controller.ask("SETP 2,290");
    pna.ask("SENS2:NOIS:GAIN 30");
    expect(noise("DUTRNPI")[0] / incident(290)[0]).toBeLessThan(0.98);
    expect(pna.ask("SYST:ERR?")).toContain("Compression in noise receiver");
    expect(noise("OvrRng", "MLIN")).toEqual(Array.from(gainDb, (db) => Number(db > 30)));
    expect(finish()).toEqual(listOf(/overdrove the noise receiver.*Set SENS2:NOIS:GAIN 15/));
  });

  it("hold SYS minus DUT as their imaginary part, as real exports do", () => {
    const { pna, noise } = careful(["bench.receiver.noise-temperature=1380 K"]);
    const [dut, system] = ["DUTNPDI", "SYSNPDI"].map((name) =>
      noise(name, "MLOG").map((dbm) => 10 ** (dbm / 10) / 1.380649e-20),
    );
    const tangents = noise("DUTNPDI", "PHAS").map((degrees) => Math.tan((degrees * Math.PI) / 180));
    const differences = system.map((kelvin, at) => kelvin - dut[at]);
    expectValues(
      tangents.map((tangent, at) => tangent * dut[at]),
      differences,
      1e-6,
    );
    expect(pna.numbers("CALC2:DATA? SDATA")[1]).toBe(1380);
    expect(noise("SYSNPDI", "IMAG")[0]).toBe(0);
  });
});

describe("a channel's class under strict", () => {
  it.each([
    ["CALC1:CUST:DEF 'x','Noise Figure Cold Source','NF'", -221],
    ["CALC1:PAR:MOD 'NF'", -221],
    ["CALC3:PAR:EXT 'x','NF'", -221],
    ["CALC2:PAR:EXT 'x',S21", -221],
    ["CALC2:DATA:SNP:PORT? '1,2'", 169],
  ])("refuses %s with %d", (message, code) => {
    const { pna, finish } = careful();
    expect(pna.ask(message)).toBeUndefined();
    expect(Number.parseInt(pna.ask("SYST:ERR?"), 10)).toBe(code);
    expect(pna.ask("SYST:MEAS:CAT?")).toBe('"1,2"');
    expect(finish()).toEqual(listOf(/which the analyser refuses/));
  });

  it("lets a noise channel give S-parameters in its own way", () => {
    const { pna, noise } = careful();
    expect(pna.ask("SENS2:CLAS:NAME?")).toBe('"Noise Figure Cold Source"');
    expectValues(noise("S21", "MLOG"), gainDb, 1e-4);
    expect(pna.numbers("SENS2:NOIS:SNP?").length).toBe(9 * 17);
  });
});

describe("the heater under strict", () => {
  it("stays off until RANGE is sent, and then stays on", () => {
    const { pna, controller, mistakes } = instruments(coarse(STAGE), { strict: true });
    const later = () => pna.ask("BENC:WAIT 900") ?? controller.ask("KRDG? B");
    expect(controller.ask("SETP 2,40;RANGE? 1;RANGE? 2")).toBe("0;0");
    expect(later()).toBe("+003.500");
    expect(mistakes()).toEqual(listOf(/load's heater was off/));
    controller.ask("RANGE 2,2");
    expect(later()).toBe("+040.000");
    expect(mistakes()).toEqual(listOf(/load's heater was left on, at 40 K/));
  });

  it("is listed where its range is too low, or a limit has tripped it", () => {
    for (const [message, wanted] of [
      ["RANGE 2,1", /at 28.5 K, on its way to 40 K/],
      ["TLIMIT B,30", /load's heater was off.*TLIMIT/],
    ]) {
      const { pna, controller, noise, finish } = careful([STAGE]);
      controller.ask(`${message};SETP 2,40`);
      pna.ask("BENC:WAIT 3000");
      noise("DUTRNPI");
      expect(finish()).toContainEqual(expect.stringMatching(wanted));
    }
  });
});

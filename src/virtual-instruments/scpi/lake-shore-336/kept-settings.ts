import type { Input } from "../../thermal/control-loop.js";
import type { LakeShore336 } from "../../thermal/lake-shore-336.js";
import { type Command, command, ignored, type Parser, query } from "../command.js";
import { optional, real, text, whole } from "../parameters.js";
import { formatRegister, inputName, padded } from "./fields.js";

// The commands and their fields are those that Lake Shore's own driver sends to a Model 336.

/** Reads one field of a command, and gives it as the query will. */
type Field = Parser<string>;

const integer =
  (min: number, max: number, digits = 1): Field =>
  (parameter, call) =>
    `${whole([min, max])(parameter, call)}`.padStart(digits, "0");
const decimal =
  (min: number, max: number, digits: number, decimals: number): Field =>
  (parameter, call) =>
    padded(real([min, max])(parameter, call), digits, decimals);
/** A semicolon or a line's end in a reply would be taken for the end of it. */
const words =
  (length: number): Field =>
  (parameter) =>
    text(parameter)
      .replace(/[;\p{Cc}]/gu, " ")
      .slice(0, length);

const FLAG = integer(0, 1);
const VALUE = decimal(-1e6, 1e6, 3, 3);
const PERCENT = decimal(0, 100, 3, 2);
const GAIN = decimal(0, 1000, 4, 1);
const INPUT_NUMBER = integer(0, 4);
const ADDRESS = words(15);
const CURVE = integer(0, 59, 2);
const RELAY = integer(1, 2);
const ANALOGUE_OUTPUT = integer(3, 4);

const INPUT_NAMES: Readonly<Record<string, string>> = { A: "Amplifier", B: "Load" };
const LOOPBACK = "127.0.0.1,255.0.0.0,0.0.0.0,0.0.0.0,0.0.0.0";
const ALARMING = 1;
const NEW_READING = 16;

/** A group of fields that a command sets and its query gives back, for each value of its keys. */
class Group {
  readonly #values = new Map<string, readonly string[]>();

  /** `preset` is the query's first reply. */
  constructor(
    readonly header: string,
    readonly keys: readonly Field[],
    readonly fields: readonly Field[],
    readonly preset: string | ((key: string) => string),
  ) {}

  read(key: string): readonly string[] {
    const { preset } = this;
    return this.#values.get(key) ?? (typeof preset === "string" ? preset : preset(key)).split(",");
  }

  forget(isGone: (key: string) => boolean): void {
    for (const key of this.#values.keys()) if (isGone(key)) this.#values.delete(key);
  }

  /** A field that is left out keeps its value. */
  get commands(): Command[] {
    const { header, keys, fields } = this;
    return [
      command(header, [...keys, ...fields.map(optional)], (_, ...given) => {
        const key = given.slice(0, keys.length).join();
        this.#values.set(
          key,
          this.read(key).map((old, index) => given[keys.length + index] ?? old),
        );
      }),
      query(`${header}?`, keys, (_, ...key) => this.read(key.join()).join()),
    ];
  }
}

/** Settings that change no reading here, and the status queries that follow from them. */
export function keptSettings(controller: LakeShore336): Command[] {
  const hasSensor = (input: string): boolean => input in INPUT_NAMES;
  const alarms = new Group(
    "ALARM",
    [inputName],
    [FLAG, VALUE, VALUE, VALUE, FLAG, FLAG, FLAG],
    "0,+000.000,+000.000,+001.000,0,1,1",
  );
  const relays = new Group("RELAY", [RELAY], [integer(0, 2), inputName, integer(0, 2)], "0,A,2");
  const headers = new Group(
    "CRVHDR",
    [CURVE],
    [words(15), words(10), integer(1, 4), VALUE, integer(1, 2)],
    "Virtual sensor ,NW0000001 ,4,+325.000,1",
  );
  const points = new Group(
    "CRVPT",
    [CURVE, integer(1, 200)],
    [decimal(-1e6, 1e6, 1, 5), VALUE],
    "+0.00000,+000.000",
  );
  const groups = [
    alarms,
    relays,
    headers,
    points,
    new Group("INNAME", [inputName], [words(15)], (key) => INPUT_NAMES[key] ?? `Input ${key}`),
    // A resistor with a negative coefficient, or no sensor. The last field, the unit, is kelvin only.
    new Group(
      "INTYPE",
      [inputName],
      [integer(0, 5), FLAG, integer(0, 8), FLAG, integer(1, 1)],
      (key) => (hasSensor(key) ? "3,1,0,1,1" : "0,0,0,0,1"),
    ),
    new Group("INCRV", [inputName], [CURVE], (key) => (hasSensor(key) ? "21" : "00")),
    new Group("DIOCUR", [inputName], [FLAG], "0"),
    new Group("FILTER", [inputName], [FLAG, integer(2, 64, 2), integer(1, 10, 2)], "0,08,10"),
    new Group(
      "ZONE",
      [integer(1, 4), integer(1, 10)],
      [VALUE, GAIN, GAIN, GAIN, PERCENT, integer(0, 3), INPUT_NUMBER, PERCENT],
      "+000.000,+0050.0,+0020.0,+0000.0,+000.00,0,0,+000.00",
    ),
    new Group(
      "ANALOG",
      [ANALOGUE_OUTPUT],
      [INPUT_NUMBER, integer(1, 3), VALUE, VALUE, FLAG],
      "0,1,+1000.000,+000.000,0",
    ),
    new Group("WARMUP", [ANALOGUE_OUTPUT], [FLAG, PERCENT], "0,+100.00"),
    new Group("DISPLAY", [], [integer(0, 6), integer(0, 2), integer(1, 4)], "4,1,1"),
    new Group("DISPFLD", [integer(1, 8)], [INPUT_NUMBER, integer(1, 6)], "0,1"),
    new Group("BRIGT", [], [integer(1, 32, 2)], "28"),
    new Group("LEDS", [], [FLAG], "1"),
    new Group("LOCK", [], [FLAG, integer(0, 999, 3)], "0,123"),
    new Group("MODE", [], [integer(0, 2)], "1"),
    new Group("INTSEL", [], [integer(0, 2)], "1"),
    new Group("IEEE", [], [integer(1, 30, 2)], "12"),
    new Group(
      "NET",
      [],
      [FLAG, FLAG, ...Array<Field>(6).fill(ADDRESS), words(64), words(32)],
      `0,0,${LOOPBACK},LSCI-336,,Virtual Model 336`,
    ),
    new Group("WEBLOG", [], [words(15), words(15)], "user,"),
    new Group("OPSTE", [], [integer(0, 255, 3)], "000"),
  ];

  /** From the present reading alone: neither the dead band nor the latch is modelled. */
  const alarmOf = (input: string): [isHigh: boolean, isLow: boolean] => {
    const [on, high, low] = alarms.read(input).map(Number);
    const kelvin = on ? controller.read(input as Input) : undefined;
    return kelvin === undefined ? [false, false] : [kelvin > high, kelvin < low];
  };
  const isClosed = (relay: string): boolean => {
    const [mode, input, cause] = relays.read(relay);
    const [isHigh, isLow] = alarmOf(input);
    return mode === "2" ? [isLow, isHigh, isLow || isHigh][Number(cause)] : mode === "1";
  };
  const operation = (): string =>
    formatRegister(NEW_READING | (["A", "B"].flatMap(alarmOf).includes(true) ? ALARMING : 0));
  let tuning = "0,1,0,00";
  return [
    ...groups.flatMap((group) => group.commands),
    query("ALARMST?", [inputName], (_, input) => alarmOf(input).map(Number).join()),
    ignored("ALMRST"),
    query("RELAYST?", [RELAY], (_, relay) => `${Number(isClosed(relay))}`),
    query("OPST?", [], operation),
    query("OPSTR?", [], operation),
    command("CRVDEL", [integer(21, 59)], (_, curve) => {
      for (const group of [headers, points]) group.forget((key) => key.split(",")[0] === curve);
    }),
    // Autotuning is not modelled, so it fails as the real one does when it cannot start.
    command("ATUNE", [integer(1, 2), integer(0, 2)], (_, output) => {
      tuning = `0,${output},1,00`;
    }),
    query("TUNEST?", [], () => tuning),
    query("TEMP?", [], () => "+295.00"),
    query("NETID?", [], () => `0,${LOOPBACK},00:00:00:00:00:00,LSCI-336,`),
  ];
}

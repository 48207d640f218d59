import { Z0 } from "../rf/constants.js";

/** A scenario key whose mere presence is an error of the bench. Every other key is a setting. */
export interface ErrorKind {
  readonly label: string;
  /** Of the value as a `Scenario` holds it. */
  readonly unit: "" | "dB" | "dB/m" | "K" | "Hz" | "s" | "m" | "ohm" | "F" | "H" | "rad";
  /** The value at which there is no error; by default 0. */
  readonly neutral?: number;
  /** For a time that lessens the error: the error's size goes as this power of it. */
  readonly power?: number;
  /** What the value can be, where scaling could take it further. */
  readonly bounds?: readonly [number, number];
  /** A key that must stay on for this one to act. */
  readonly needs?: string;
}

const fraction = (label: string): ErrorKind => ({ label, unit: "", bounds: [0, 1] });
const lossRatio = (label: string): ErrorKind => ({
  label,
  unit: "",
  neutral: 1,
  bounds: [0, Infinity],
});

export const BENCH_ERRORS: Readonly<Record<string, ErrorKind>> = {
  "gain-drift": { label: "Gain drift", unit: "dB", bounds: [-100, 100] },
  "connector-repeatability": fraction("Connector repeatability"),
  "switch.loss": { label: "Switch's loss", unit: "dB", bounds: [0, 100] },
  "switch.repeatability": fraction("Switch's repeatability"),
  "load.wait": { label: "Reading before settling", unit: "s", power: -1, bounds: [0, 86400] },
  "receiver.reflection": fraction("Receiver mismatch"),
  "receiver.jitter": fraction("Receiver jitter"),
  "receiver.integration-time": {
    label: "Radiometer noise",
    unit: "s",
    power: -0.5,
    needs: "bench.receiver.bandwidth",
  },
  "receiver.bandwidth": { label: "Smear by the noise bandwidth", unit: "Hz" },
  "receiver.noise-temperature-error": { label: "Receiver noise subtraction", unit: "K" },
  "vna.trace-noise": fraction("Trace noise"),
  "vna.standards.open-phase": { label: "Open standard", unit: "rad" },
  "vna.standards.short-phase": { label: "Short standard", unit: "rad" },
  "vna.standards.load-reflection": fraction("Load standard"),
  "vna.cryostat-line.cooling.loss-ratio": lossRatio("Cryostat line's change of loss"),
  "vna.cryostat-line.cooling.dielectric-loss-ratio": lossRatio(
    "Cryostat line's change of dielectric loss",
  ),
  "vna.cryostat-line.cooling.contraction": {
    label: "Cryostat line's contraction",
    unit: "",
    bounds: [-0.1, 0.1],
  },
  "cryostat.cold-head.swing": { label: "Cold head swing", unit: "K" },
  "controller.sensor-error": { label: "Load's sensor", unit: "K" },
  "controller.amplifier-sensor-error": { label: "Amplifier's sensor", unit: "K" },
};

/** For a line at this temperature. */
export const lineErrors = (temperature: number): Readonly<Record<string, ErrorKind>> => ({
  loss: { label: "Loss", unit: "dB/m" },
  "dielectric-loss": { label: "Dielectric loss", unit: "dB/m" },
  "length-error": { label: "Length error", unit: "m" },
  "delay-error": { label: "Delay error", unit: "s" },
  impedance: { label: "Impedance", unit: "ohm", neutral: Z0, bounds: [1, Infinity] },
  "connector-reflection": fraction("Connector"),
  "tee.resistor": { label: "Resistor's mismatch", unit: "ohm", neutral: Z0, bounds: [1, Infinity] },
  "tee.inductance": { label: "Resistor's inductance", unit: "H" },
  "tee.capacitance": { label: "Junction's capacitance", unit: "F" },
  "tee.temperature": {
    label: "Resistor's temperature",
    unit: "K",
    neutral: temperature,
    bounds: [0, Infinity],
  },
});

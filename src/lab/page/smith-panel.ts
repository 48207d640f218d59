/** The noise temperature on a source, which is placed on a Smith chart, typed, or given as a file. */
import { InputError } from "../../errors.js";
import { toDegrees } from "../../numeric/angle.js";
import {
  abs,
  add,
  arg,
  type Complex,
  complex,
  div,
  ONE,
  scale,
  sub,
} from "../../numeric/complex.js";
import { complexAt } from "../../numeric/complex-array.js";
import { formatSi } from "../../numeric/format-si.js";
import { formatNumber, formatWithUncertainty } from "../../report/format-number.js";
import { SMITH_REACH, smithChart } from "../../report/smith-chart.js";
import { Z0 } from "../../rf/constants.js";
import { type NoiseParameters, parametersFromWaves } from "../../rf/noise-parameters.js";
import { noiseWavesAt } from "../../rf/noise-waves.js";
import { describeRange } from "../../rf/resample.js";
import { covers, resultOn } from "../../study/mismatch/common-grid.js";
import { sourceCost } from "../../study/mismatch/source-cost.js";
import type { MismatchSource, SourceCost } from "../../study/mismatch/types.js";
import { type Measure, typedQuantity } from "../typed-quantity.js";
import type { NoiseSet } from "../types.js";
import { download, element, find, prose, setBusy, setOptions } from "./dom.js";
import { remembered, textBox } from "./inputs.js";
import { sourceFile } from "./source-file.js";

interface SmithPanel {
  readonly markStale: () => void;
  readonly showSimulated: (sets: readonly NoiseSet[]) => void;
  readonly showMeasured: (set?: NoiseSet) => void;
}

const GIGAHERTZ: Measure = { dimension: "frequency", unit: "GHz" };
const OHMS: Measure = { dimension: "resistance", unit: "Ω" };
/** Te has no limit at the rim, so the pointer and the keys stop short of it. */
const MAX_REFLECTION = 0.99;

const ARROWS: Readonly<Record<string, Complex | undefined>> = {
  ArrowLeft: complex(-1),
  ArrowRight: complex(1),
  ArrowUp: complex(0, 1),
  ArrowDown: complex(0, -1),
};

export function smithPanel(scriptUrl: string): SmithPanel {
  const setChoice = find<HTMLSelectElement>("#smith-set");
  const track = find<HTMLInputElement>("#smith-point");
  const [chart, reading] = [find("#smith-chart"), find("#smith-reading")];
  const optimum = find<HTMLButtonElement>("#smith-optimum");
  // The choices are kept apart from what can be shown, so they outlast a spell with no result.
  const wantedSet = remembered("smith-set", "");
  const wantedFrequency = remembered("smith-frequency", -1);
  const picker = sourcePicker(chart, show);
  const file = sourceFile(scriptUrl, show);
  let simulated: readonly NoiseSet[] = [];
  let measured: NoiseSet | undefined;
  let isStale = true;

  const sets = (): NoiseSet[] => [...simulated, ...(measured ? [measured] : [])];
  const chosenName = (): string => wantedSet.value || (measured?.name ?? "the model");
  const chosen = (): NoiseSet | undefined => sets().find(({ name }) => name === chosenName());
  const grid = (): Float64Array | undefined => (file.name() ? file.cost() : chosen())?.frequencies;

  const showFrequency = textBox(find("#smith-frequency"), (typed) => {
    const frequency = 1e9 * typedQuantity(typed, GIGAHERTZ);
    const frequencies = grid() ?? Float64Array.of(frequency);
    if (!covers(frequencies, frequency)) {
      throw new InputError(`The band is ${describeRange(frequencies)}`);
    }
    wantedFrequency.value = frequency;
    show();
  });

  function show(): void {
    const names = [...new Set([...sets().map(({ name }) => name), chosenName()])];
    setOptions(setChoice, names, names.indexOf(chosenName()));
    const set = chosen();
    const isBusy = isStale && !(set && set === measured);
    for (const panel of [chart, reading]) setBusy(panel, isBusy);
    file.follow(isBusy ? undefined : set);
    picker.enable(!file.name());
    const frequencies = grid();
    track.disabled = !frequencies;
    optimum.disabled = true;
    if (set && frequencies) showPoint(set, frequencies);
    else {
      showChart(smithChart(""));
      const lacking = set ? `Te on ${file.name()}` : `noise waves of ${chosenName()}`;
      reading.replaceChildren(element("p", {}, prose(`No ${lacking} just now.`)));
    }
  }

  function showPoint(set: NoiseSet, frequencies: Float64Array): void {
    const point = nearestPoint(frequencies, wantedFrequency.value);
    const frequency = frequencies[point];
    const title = `${formatSi(frequency, "Hz", 6)}, ${set.name}`;
    Object.assign(track, { max: frequencies.length - 1, value: point, ariaValueText: title });
    showFrequency(`${Number((frequency / 1e9).toPrecision(9))}`, GIGAHERTZ.unit);

    const ofFile = file.cost();
    const [cost, index] = ofFile
      ? [ofFile, point]
      : [sourceCost(resultOn(set, Float64Array.of(frequency)), picker.source()), 0];
    const isTrusted = ["", "active"].includes(cost.flags[index]);
    const waves = isTrusted ? noiseWavesAt(cost.waves, index) : undefined;
    const reflection = complexAt(cost.reflection, index);
    const ends = [0, frequencies.length - 1].map((end) => formatSi(frequencies[end], "Hz", 3));
    const path = ofFile && { reflection: ofFile.reflection, ends };
    showChart(smithChart(title, Number.isNaN(reflection.re) ? undefined : reflection, waves, path));
    const best = waves && parametersFromWaves(waves);
    optimum.disabled = !best || ofFile !== undefined;
    optimum.onclick = () => best && picker.moveTo(best.gammaOpt);
    const why = `This frequency is flagged “${cost.flags[index]}”, so it gives no temperature.`;
    reading.replaceChildren(...(waves ? readingOf(cost, index, best) : [element("p", {}, why)]));
  }

  function showChart(svg: string): void {
    chart.innerHTML = svg;
    find("#smith-download").onclick = () => download("smith-chart.svg", svg);
  }

  setChoice.onchange = () => {
    wantedSet.value = setChoice.value;
    show();
  };
  track.oninput = () => {
    wantedFrequency.value = grid()?.[track.valueAsNumber] ?? -1;
    show();
  };

  return {
    markStale() {
      if (isStale) return;
      isStale = true;
      show();
    },
    showSimulated(latest) {
      simulated = latest;
      isStale = false;
      show();
    },
    showMeasured(set) {
      measured = set;
      show();
    },
  };
}

/** The middle one, where the frequency is outside the sweep or not yet chosen. */
function nearestPoint(frequencies: Float64Array, wanted: number): number {
  if (!covers(frequencies, wanted)) return frequencies.length >> 1;
  const above = frequencies.findIndex((frequency) => frequency >= wanted);
  if (above < 0) return frequencies.length - 1;
  return wanted - frequencies[above - 1] < frequencies[above] - wanted ? above - 1 : above;
}

const kelvin = (value: number, uncertainty?: number): string =>
  `${uncertainty ? formatWithUncertainty(value, uncertainty) : formatNumber(value, 4)} K`;

const polarText = (reflection: Complex): string =>
  `${abs(reflection).toFixed(3)} at ${toDegrees(arg(reflection)).toFixed(1).replace("-", "−")}°`;

/** The noise temperature with this source, and what to compare it with. */
function readingOf(cost: SourceCost, index: number, best?: NoiseParameters): HTMLElement[] {
  const te = cost.te[index];
  const isActive = cost.flags[index] === "active";
  const headline = isActive
    ? `Tns = ${kelvin(cost.tns[index], cost.uTns[index])}`
    : `Te = ${kelvin(te, cost.uTe[index])}`;
  const saving =
    best && !isActive ? `, which is ${Math.abs(te - best.tmin).toFixed(3)} K less` : "";
  const rows = [
    [
      "Source's Γ",
      polarText(complexAt(cost.reflection, index)) + (isActive ? ": active, so no Te" : ""),
    ],
    ["With 50 Ω", kelvin(cost.waves.ta[index])],
    ...(best
      ? [
          ["Tmin", kelvin(best.tmin) + saving],
          ["Γopt", polarText(best.gammaOpt)],
        ]
      : []),
  ];
  const terms = rows.flatMap(([term, value]) => [
    element("dt", {}, prose(term)),
    element("dd", {}, value),
  ]);
  return [element("p", { className: "headline" }, prose(headline)), element("dl", {}, ...terms)];
}

interface SourcePicker {
  readonly source: () => MismatchSource;
  readonly enable: (isEnabled: boolean) => void;
  readonly moveTo: (reflection: Complex) => void;
}

/** The source's impedance, set by pointer, by arrow keys or in its two boxes. */
function sourcePicker(chart: HTMLElement, onMove: () => void): SourcePicker {
  const impedance = remembered("smith-impedance", complex(Z0));
  const showResistance = textBox(find("#smith-r"), (typed) =>
    set(complex(typedQuantity(typed, OHMS), impedance.value.im)),
  );
  const showReactance = textBox(find("#smith-x"), (typed) =>
    set(complex(impedance.value.re, typedQuantity(typed, OHMS))),
  );
  const reflectionOf = (z: Complex): Complex => div(sub(z, complex(Z0)), add(z, complex(Z0)));
  const boxes = find("#smith-impedance");

  function showBoxes(): void {
    showResistance(`${impedance.value.re}`, OHMS.unit);
    showReactance(`${impedance.value.im}`, OHMS.unit);
  }

  function set(changed: Complex): void {
    if (!(changed.re > 0 && abs(reflectionOf(changed)) < 1)) {
      throw new InputError("Te needs a source that absorbs, with a resistance above zero");
    }
    impedance.value = changed;
    showBoxes();
    onMove();
  }

  function moveTo(wanted: Complex): void {
    if (boxes.hidden) return;
    const inside = scale(wanted, Math.min(1, MAX_REFLECTION / abs(wanted)));
    const { re, im } = scale(div(add(ONE, inside), sub(ONE, inside)), Z0);
    set(complex(Number(re.toFixed(2)), Number(im.toFixed(2))));
  }

  function follow({ clientX, clientY }: PointerEvent): void {
    const { left, top, width, height } = chart.getBoundingClientRect();
    const fromCentre = complex((clientX - left) / width - 0.5, 0.5 - (clientY - top) / height);
    moveTo(scale(fromCentre, 2 * SMITH_REACH));
  }

  chart.onpointerdown = (event) => {
    chart.setPointerCapture(event.pointerId);
    follow(event);
  };
  chart.onpointermove = (event) => {
    if (chart.hasPointerCapture(event.pointerId)) follow(event);
  };
  chart.onkeydown = (event) => {
    const direction = ARROWS[event.key];
    if (!direction) return;
    event.preventDefault();
    moveTo(add(reflectionOf(impedance.value), scale(direction, event.shiftKey ? 0.1 : 0.01)));
  };
  showBoxes();
  return {
    source: () => ({ impedance: impedance.value }),
    enable(isEnabled) {
      boxes.hidden = !isEnabled;
    },
    moveTo,
  };
}

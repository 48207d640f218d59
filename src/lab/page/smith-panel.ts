import { formatSi } from "../../numeric/format-si.js";
import { smithChart } from "../../report/lab/smith-chart.js";
import { parametersFromWaves } from "../../rf/noise-parameters.js";
import { noiseWavesAt } from "../../rf/noise-waves.js";
import type { NoiseSet } from "../types.js";
import { download, element, find, setBusy, setOptions } from "./dom.js";
import { smithReading } from "./smith-reading.js";
import { sourcePicker } from "./source-picker.js";

interface SmithPanel {
  readonly markStale: () => void;
  readonly showSimulated: (sets: readonly NoiseSet[]) => void;
  readonly showMeasured: (set?: NoiseSet) => void;
}

const GIGAHERTZ = 1e9;

/** The middle row, where the frequency is outside the sweep or not yet chosen. */
function nearestRow(frequencies: Float64Array, wanted: number): number {
  const above = frequencies.findIndex((frequency) => frequency >= wanted);
  if (above < 0 || wanted < frequencies[0]) return frequencies.length >> 1;
  return wanted - frequencies[above - 1] < frequencies[above] - wanted ? above - 1 : above;
}

export function smithPanel(): SmithPanel {
  const choice = find<HTMLSelectElement>("#smith-set");
  const track = find<HTMLInputElement>("#smith-row");
  const typed = find<HTMLInputElement>("#smith-frequency");
  const [chart, reading] = [find("#smith-chart"), find("#smith-reading")];
  const optimum = find<HTMLButtonElement>("#smith-optimum");
  const source = sourcePicker(show);
  let simulated: readonly NoiseSet[] = [];
  let measured: NoiseSet | undefined;
  let isStale = true;
  let frequency = Number.NaN;

  const sets = (): NoiseSet[] => [...simulated, ...(measured ? [measured] : [])];
  const chosen = (): NoiseSet | undefined => sets().at(choice.selectedIndex);
  const say = (text: string): void => reading.replaceChildren(element("p", {}, text));

  function showBusy(): void {
    for (const panel of [chart, reading]) setBusy(panel, isStale && chosen() !== measured);
  }

  function show(): void {
    const labels = sets().map(({ label }) => label);
    setOptions(choice, labels);
    const set = chosen();
    showBusy();
    track.disabled = typed.disabled = !set;
    if (set) showRow(set, nearestRow(set.frequencies, frequency));
    else {
      chart.innerHTML = smithChart("", source.reflection());
      optimum.disabled = true;
      say("There are no noise waves to show.");
    }
  }

  function showRow({ label, frequencies, waves, flags }: NoiseSet, row: number): void {
    const title = `${formatSi(frequencies[row], "Hz", 6)}, ${label}`;
    Object.assign(track, { max: frequencies.length - 1, value: row, ariaValueText: title });
    typed.valueAsNumber = Number((frequencies[row] / GIGAHERTZ).toPrecision(9));
    const trusted = flags?.[row] ? undefined : noiseWavesAt(waves, row);
    const reflection = source.reflection();
    const svg = smithChart(title, reflection, trusted);
    chart.innerHTML = svg;
    find("#smith-download").onclick = () => download("smith-chart.svg", svg);
    const best = trusted && parametersFromWaves(trusted);
    optimum.disabled = !best;
    optimum.onclick = () => best && source.moveTo(best.gammaOpt);
    if (!trusted) say(`This row is flagged “${flags?.[row]}”, so it gives no temperature.`);
    else if (!reflection) say("Give a resistance above zero, and a reactance.");
    else reading.replaceChildren(...smithReading(trusted, reflection));
  }

  function tuneTo(wanted: number): void {
    const grid = chosen()?.frequencies;
    if (grid) frequency = Math.min(Math.max(wanted, grid[0]), grid[grid.length - 1]);
    show();
  }

  choice.onchange = show;
  track.oninput = () => tuneTo(chosen()?.frequencies[track.valueAsNumber] ?? Number.NaN);
  typed.onchange = () => tuneTo(typed.valueAsNumber * GIGAHERTZ);

  return {
    markStale() {
      isStale = true;
      showBusy();
    },
    showSimulated(latest) {
      simulated = latest;
      isStale = false;
      show();
    },
    showMeasured(set) {
      measured = set;
      show();
      if (!set) return;
      choice.value = set.label;
      show();
    },
  };
}

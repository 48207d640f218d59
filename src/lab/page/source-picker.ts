import { abs, add, type Complex, complex, div, ONE, scale, sub } from "../../numeric/complex.js";
import { SMITH_REACH } from "../../report/lab/smith-chart.js";
import { Z0 } from "../../rf/constants.js";
import { find } from "./dom.js";

/** Te has no limit at the rim, so the pointer and the keys stop short of it. */
const MOST_REFLECTION = 0.99;

const ARROWS: Readonly<Record<string, Complex | undefined>> = {
  ArrowLeft: complex(-1),
  ArrowRight: complex(1),
  ArrowUp: complex(0, 1),
  ArrowDown: complex(0, -1),
};

interface SourcePicker {
  /** That of the impedance in the two boxes, if they hold one. */
  readonly reflection: () => Complex | undefined;
  readonly moveTo: (reflection: Complex) => void;
}

/** The source on the Smith chart, placed by pointer, by arrow keys or by its impedance. */
export function sourcePicker(onMove: () => void): SourcePicker {
  const chart = find("#smith-chart");
  const [resistance, reactance] = ["#smith-r", "#smith-x"].map((id) => find<HTMLInputElement>(id));

  function reflection(): Complex | undefined {
    const z = complex(resistance.valueAsNumber / Z0, reactance.valueAsNumber / Z0);
    const found = div(sub(z, ONE), add(z, ONE));
    return z.re > 0 && abs(found) < 1 ? found : undefined;
  }

  function moveTo(wanted: Complex): void {
    const inside = scale(wanted, Math.min(1, MOST_REFLECTION / abs(wanted)));
    const impedance = scale(div(add(ONE, inside), sub(ONE, inside)), Z0);
    resistance.valueAsNumber = Number(impedance.re.toFixed(2));
    reactance.valueAsNumber = Number(impedance.im.toFixed(2));
    onMove();
  }

  function follow({ clientX, clientY }: PointerEvent): void {
    const { left, top, width, height } = chart.getBoundingClientRect();
    const fromCentre = complex((clientX - left) / width - 0.5, 0.5 - (clientY - top) / height);
    moveTo(scale(fromCentre, 2 * SMITH_REACH));
  }

  resistance.oninput = reactance.oninput = onMove;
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
    moveTo(add(reflection() ?? complex(0), scale(direction, event.shiftKey ? 0.1 : 0.01)));
  };
  return { reflection, moveTo };
}

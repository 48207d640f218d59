import { frequencyAxis } from "../plot/frequency-axis.js";
import { plotSpec } from "../plot/plot-spec.js";
import { COLORS } from "../plot/theme.js";
import type { Curves, Quantity } from "../quantities.js";
import type { Figure, Layouts } from "../render-svg.js";
import {
  flaggedRanges,
  howToRead,
  measuredLayers,
  modelLayers,
  quantityAxis,
} from "./curve-layers.js";

/** The paper's Fig. 4, with a panel for each wave so that no two are told apart by colour alone. */
export function noiseWavesFigure(curves: Curves, model?: Curves): Figure {
  return {
    name: "noise-waves",
    title: model ? "Measured and modelled noise waves" : "Measured noise waves",
    caption: `Ta is the wave that goes into the amplifier, and Tb the wave that goes towards the source. Tc and φc are the size and the phase of their correlation. ${howToRead(curves, model)}`,
    spec: panelForEach(["ta", "tb", "tc", "phiC"], curves, model),
  };
}

export function noiseParametersFigure(curves: Curves, model?: Curves): Figure {
  return {
    name: "noise-parameters",
    title: "The same noise as classical parameters",
    caption: `Tmin is the least noise temperature, which a source of reflection Γopt reaches. Rn says how fast the noise grows away from that source. The reference impedance is 50 Ω. ${howToRead(curves, model)}`,
    spec: panelForEach(["tmin", "gammaOptMagnitude", "gammaOptAngle", "rn"], curves, model),
  };
}

export function rogersBowmanFigure(curves: Curves, model?: Curves): Figure {
  return {
    name: "noise-waves",
    title: "Noise waves in the form of Rogers and Bowman",
    caption: `Tunc is the wave that leaves the amplifier's input. Tcos and Tsin are the two parts of its correlation with the noise at the output. ${howToRead(curves, model)}`,
    spec: panelForEach(["tUnc", "tCos", "tSin"], curves, model),
  };
}

function panelForEach(quantities: Quantity[], curves: Curves, model?: Curves): Layouts {
  const shade = flaggedRanges(curves);
  return plotSpec({
    x: frequencyAxis(curves.frequencies),
    panels: quantities.map((quantity) => ({
      y: quantityAxis(quantity),
      height: 115,
      layers: [
        shade,
        ...measuredLayers(curves, quantity, {
          label: `measured (${curves.method})`,
          color: COLORS.blue,
        }),
        ...modelLayers(model, quantity, COLORS.vermilion),
      ],
    })),
  });
}

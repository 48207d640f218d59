import type { LengthPrediction, OneLineDesign } from "../../study/design/types.js";
import { plotSpec } from "../plot/plot-spec.js";
import { COLORS } from "../plot/theme.js";
import type { Layer } from "../plot/types.js";
import type { Figure } from "../render-svg.js";

type Value = (point: LengthPrediction) => number | undefined;

const RECOMMENDED = { label: "recommended", color: COLORS.ink, shape: "diamond", size: 9 } as const;

export function lengthFigure({ curve, cuts, shortest, longest, method }: OneLineDesign): Figure {
  const points = curve.filter(({ length }) => length > 0);
  const x = points.map(({ length }) => length);
  const [{ length: best }] = cuts;
  const marks: Layer[] = [
    {
      kind: "ranges",
      label: "nearly as good",
      color: COLORS.sky,
      ranges: [[shortest.length, longest.length]],
    },
  ];
  const series = (value: Value, color: string, label?: string): Layer[] => {
    const y = points.map((point) => value(point) ?? Number.NaN);
    return [
      { kind: "line", x, y, color, label, width: 1.4 },
      { kind: "points", x, y, color, label, size: 4 },
      { kind: "points", x: [best], y: [y[x.indexOf(best)]], ...RECOMMENDED },
    ];
  };
  return {
    name: "error-by-length",
    title: `The error of ${method} against the line's length`,
    caption:
      "Each point is a short error budget on the scenario's bench. All have the same random draws, and a longer budget at the recommended length sets the curves' level. Errors are the rms over the rows that are not flagged, so read them with the share of such rows below. Where a point is missing, the method refuses.",
    spec: plotSpec({
      x: { title: "Length at room temperature (mm)", unit: 1e-3, scale: "log" },
      panels: [
        {
          y: { title: "rms error (%)", scale: "log" },
          height: 220,
          layers: [
            ...marks,
            ...series(({ errors }) => errors?.tbPercent, COLORS.blue, "Tb"),
            ...series(({ errors }) => errors?.tcPercent, COLORS.vermilion, "Tc"),
          ],
        },
        {
          y: { title: "rms error of φc (°)", scale: "log" },
          height: 130,
          layers: [...marks, ...series(({ errors }) => errors?.phiCDegrees, COLORS.green)],
        },
        {
          y: { title: "Unflagged rows (%)", include: [0, 100] },
          height: 110,
          layers: [...marks, ...series(({ trustedShare }) => 100 * trustedShare, COLORS.purple)],
        },
      ],
    }),
  };
}

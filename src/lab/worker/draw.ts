import { type Figure, renderSvg } from "../../report/render-svg.js";
import type { DrawnFigure } from "../types.js";

export async function draw(figure: Figure): Promise<DrawnFigure> {
  return { name: figure.name, caption: figure.caption, svg: await renderSvg(figure) };
}

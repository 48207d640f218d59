import type { DrawnFigure } from "../types.js";
import { download, find, prose } from "./dom.js";

/** Fills one of the page's figures, or empties it. */
export function showFigure(panel: HTMLElement, figure?: DrawnFigure, remark = ""): void {
  find(".drawing", panel).innerHTML = figure?.svg ?? "";
  find(".caption", panel).replaceChildren(prose(figure?.caption ?? ""));
  find(".remark", panel).replaceChildren(...(remark ? [prose(remark)] : []));
  const save = find("button", panel);
  save.hidden = find("details", panel).hidden = !figure;
  save.onclick = () => figure && download(`${figure.name}.svg`, figure.svg);
}

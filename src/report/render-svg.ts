import type { TopLevelSpec } from "vega-lite";
import { loadVega } from "./load-vega.js";
import { escapeMarkup, printable, typesetSymbols } from "./markup.js";
import { textWidth } from "./plot/theme.js";

/** One chart, laid out for a page and for a phone. */
export interface Layouts {
  readonly wide: TopLevelSpec;
  /** About 340 pixels wide, labels included. */
  readonly narrow: TopLevelSpec;
}

interface Described {
  /** Lower-case words with hyphens, and never a user's text: it names the file and its ids. */
  readonly name: string;
  /** What it shows, in a few words with no full stop. */
  readonly title: string;
  /** How to read it. */
  readonly caption: string;
}

/** A chart, or a drawing whose maker has escaped its text. A lone layout scrolls on a phone. */
export type Figure = Described &
  ({ readonly spec: Layouts | TopLevelSpec } | { readonly svg: string });

interface TextItem {
  readonly fontSize?: number;
  readonly fontWeight?: string;
  /** The width at which Vega cuts the text short. */
  readonly limit?: number;
}

/** Vega exports this hook for renderers without a canvas, but does not declare it. */
interface TextMetrics {
  width: (item: TextItem, text: unknown) => number;
}

/** One SVG element, fit to be a file or a part of a page. Vega is loaded on the first call. */
export async function renderSvg(figure: Figure): Promise<string> {
  if ("svg" in figure) return figure.svg;
  const { name, title, spec } = figure;
  return draw("wide" in spec ? spec.wide : spec, name, title);
}

/** The figure for a phone, where it has such a layout. */
export async function renderNarrowSvg(figure: Figure): Promise<string | undefined> {
  if ("svg" in figure || !("narrow" in figure.spec)) return undefined;
  return draw(figure.spec.narrow, `${figure.name}-narrow`, figure.title);
}

async function draw(spec: TopLevelSpec, name: string, title: string): Promise<string> {
  const [vega, { compile }] = await loadVega();
  const { textMetrics } = vega as unknown as { textMetrics: TextMetrics };
  textMetrics.width = itemWidth;
  const view = new vega.View(vega.parse(compile(spec).spec), { renderer: "none" });
  const svg = printable(await view.toSVG());
  view.finalize();
  return withSubscripts(withOwnIds(compact(svg), name)).replace(
    />/,
    () => ` role="img"><title>${escapeMarkup(title)}</title>`,
  );
}

function itemWidth({ fontSize = 11, fontWeight, limit }: TextItem, text: unknown): number {
  const width = textWidth(String(text ?? ""), fontSize) * (fontWeight === "bold" ? 1.08 : 1);
  return Math.min(width, limit || Infinity);
}

/** Vega numbers its clip paths through the whole process, so their ids depend on what came before. */
function withOwnIds(svg: string, name: string): string {
  const ids = new Map<string, string>();
  return svg.replace(/(<clipPath id="|<g [^<>]*clip-path="url\(#)(\w+)/g, (_, before, id) => {
    if (!ids.has(id)) ids.set(id, `${escapeMarkup(name)}-clip${ids.size}`);
    return before + ids.get(id);
  });
}

/** Vega has no rich text. A shift by `dy` is used since not every viewer knows `baseline-shift`. */
function withSubscripts(svg: string): string {
  return svg.replace(/(<(?:text|tspan)(?: [^>]*)?>)([^<]+)/g, (_, tag, text) => {
    const typeset = typesetSymbols(
      text,
      (letter, subscript) =>
        `<tspan font-style="italic">${letter}</tspan><tspan dy="3" font-size="75%">${subscript}</tspan>`,
    );
    return tag + typeset.replace(/(75%">\w+<\/tspan>)([^<]+)/g, '$1<tspan dy="-3">$2</tspan>');
  });
}

/** Cuts coordinates to a hundredth of a pixel. */
function compact(svg: string): string {
  return svg.replace(/<path [^>]*>/g, (tag) => tag.replace(/(\.\d\d)\d+(?![\de])/g, "$1"));
}

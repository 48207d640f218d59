import { escapeMarkup, typesetSymbols } from "../markup.js";
import { type Figure, renderSvg } from "../render-svg.js";
import type { Block, Page, Table } from "./blocks.js";
import { STYLE } from "./style.js";

/** The files of a report by their paths: `report.html`, which needs no other, and each figure. */
export async function renderPage(page: Page): Promise<ReadonlyMap<string, string>> {
  const figures = new Map<string, string>();
  const parts: string[] = [];
  for (const block of page.blocks) {
    if (block.kind === "figure") {
      const svg = await renderSvg(block);
      figures.set(`figures/${block.name}.svg`, `${svg}\n`);
      parts.push(figureHtml(block, svg, figures.size));
    } else {
      parts.push(blockHtml(block));
    }
  }
  return new Map([["report.html", documentHtml(page, parts.filter(Boolean))], ...figures]);
}

function prose(text: string): string {
  // A line may break before an uncertainty, but not within it.
  const escaped = escapeMarkup(text).replaceAll("± ", "±\u00a0");
  return typesetSymbols(escaped, (letter, sub) => `<i>${letter}</i><sub>${sub}</sub>`);
}

function documentHtml({ title, subtitle }: Page, parts: readonly string[]): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${escapeMarkup(title)}</title>
<style>${STYLE}</style>
</head>
<body>
<main>
<header><h1>${escapeMarkup(title)}</h1><p>${prose(subtitle)}</p></header>
${parts.join("\n")}
</main>
</body>
</html>
`;
}

function blockHtml(block: Exclude<Block, { kind: "figure" }>): string {
  switch (block.kind) {
    case "heading":
      return `<h2>${prose(block.text)}</h2>`;
    case "paragraph":
      return `<p>${prose(block.text)}</p>`;
    case "code":
      return `<pre><code>${escapeMarkup(block.text)}</code></pre>`;
    case "list":
      return listHtml(block.items);
    case "warnings":
      return warningsHtml(block.items);
    case "table":
      return tableHtml(block);
  }
}

function listHtml(items: readonly string[]): string {
  if (items.length === 0) return "";
  return `<ul>${items.map((item) => `<li>${prose(item)}</li>`).join("\n")}</ul>`;
}

function warningsHtml(items: readonly string[]): string {
  if (items.length === 0) return "";
  const title = items.length === 1 ? "Warning" : `${items.length} warnings`;
  return `<aside class="warnings"><strong>${title}</strong>${listHtml(items)}</aside>`;
}

function tableHtml({ caption, columns, rows }: Table): string {
  const row = (tag: "th" | "td", texts: readonly string[]): string => {
    const cells = texts.map(
      (text, place) =>
        `<${tag}${columns[place].numeric ? ' class="number"' : ""}>${prose(text)}</${tag}>`,
    );
    return `<tr>${cells.join("")}</tr>`;
  };
  const titles = columns.map(({ title }) => title);
  return `<div class="table"><div><table>
<thead>${row("th", titles)}</thead>
<tbody>${rows.map((texts) => row("td", texts)).join("\n")}</tbody>
</table></div>${caption === undefined ? "" : `<p>${prose(caption)}</p>`}</div>`;
}

function figureHtml({ name, title, caption }: Figure, svg: string, number: number): string {
  return `<figure id="${escapeMarkup(name)}">${svg}
<figcaption><strong>Figure ${number}. ${prose(title)}.</strong> ${prose(caption)}</figcaption></figure>`;
}

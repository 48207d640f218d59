import { strToU8, zipSync } from "fflate";
import type { OutputFiles } from "../../formats/files.js";
import { escapeMarkup, typesetSymbols } from "../../report/markup.js";
import { STYLE } from "../../report/page/style.js";

/** A part of the fixed markup. */
export function find<T extends HTMLElement = HTMLElement>(
  selector: string,
  within: ParentNode = document,
): T {
  const found = within.querySelector<T>(selector);
  if (!found) throw new Error(`the page has no ${selector}`);
  return found;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function smallButton(text: string, onclick: () => void, ariaLabel = text): HTMLElement {
  return element("button", { className: "small", onclick, ariaLabel }, text);
}

/** Any text, with symbols such as Tmin typeset. */
export function prose(text: string): HTMLElement {
  const innerHTML = typesetSymbols(
    escapeMarkup(text),
    (letter, subscript) => `<i>${letter}</i><sub>${subscript}</sub>`,
  );
  return element("span", { innerHTML });
}

/** Leaves the options alone where they are already so, since the list may be open. */
export function setOptions(
  select: HTMLSelectElement,
  labels: readonly string[],
  chosen: number,
): void {
  const shown = [...select.options].map(({ textContent }) => textContent);
  if (JSON.stringify(shown) !== JSON.stringify(labels)) {
    select.replaceChildren(...labels.map((label) => new Option(label)));
  }
  select.selectedIndex = Math.max(0, chosen);
}

/** A busy panel shows the results of earlier settings, and says so. */
export function setBusy(panel: HTMLElement, isBusy: boolean): void {
  panel.setAttribute("aria-busy", String(isBusy));
}

export function download(name: string, content: Blob | string): void {
  const href = URL.createObjectURL(content instanceof Blob ? content : new Blob([content]));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

const INSIDE_LAB = `main { margin: 0; padding: 0; } h1 { font-size: 1.15rem; } h2 { font-size: 1.05rem; }`;

export function showStatus(place: HTMLElement, message: string): void {
  place.replaceChildren(element("p", { role: "status" }, message));
}

export function showFailure(place: HTMLElement, message: string): void {
  const title = element("strong", {}, "No result. ");
  place.replaceChildren(element("div", { className: "problem", role: "alert" }, title, message));
}

export function downloadZip(name: string, files: OutputFiles): void {
  const entries = Object.fromEntries([...files].map(([path, text]) => [path, strToU8(text)]));
  // It runs on the page's thread, so it compresses lightly.
  const zip = zipSync(entries, { level: 1 }) as BlobPart;
  download(name, new Blob([zip], { type: "application/zip" }));
}

/** A report's page as a part of this one. */
export function reportBody(html: string, style = ""): HTMLElement {
  const report = new DOMParser().parseFromString(html, "text/html");
  const body = element("div", { className: "report" });
  // A shadow root keeps the report's style, and its figures' ids, apart from the page's.
  const root = body.attachShadow({ mode: "open" });
  root.append(element("style", {}, STYLE + INSIDE_LAB + style), find("main", report));
  find("main", root).role = "none";
  return body;
}

/** Shows a command's report.html, with a button that downloads all its files. */
export function showReport(place: HTMLElement, files: OutputFiles, archive: string): void {
  const onclick = (): void => downloadZip(archive, files);
  const save = element("button", { onclick }, `Download ${archive}`);
  const done = element("span", { className: "unseen", role: "status" }, "The result is ready.");
  const body = reportBody(files.get("report.html") ?? "");
  place.replaceChildren(element("div", { className: "fields" }, save, done), body);
}

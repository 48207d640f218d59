import { escapeMarkup, typesetSymbols } from "../../report/markup.js";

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

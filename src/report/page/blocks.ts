import type { Figure } from "../render-svg.js";

export interface Column {
  readonly title: string;
  /** Numbers are set to the right. */
  readonly numeric?: boolean;
}

export interface Table {
  readonly caption?: string;
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly string[])[];
}

/** A part of a page. Every string is plain text: there is no way to pass markup. */
export type Block =
  | { readonly kind: "heading" | "paragraph" | "code"; readonly text: string }
  | { readonly kind: "list" | "warnings"; readonly items: readonly string[] }
  | ({ readonly kind: "table" } & Table)
  | ({ readonly kind: "figure" } & Figure);

export interface Page {
  readonly title: string;
  /** A line under the title that says what kind of report this is. */
  readonly subtitle: string;
  readonly blocks: readonly Block[];
}

export const heading = (text: string): Block => ({ kind: "heading", text });
export const paragraph = (text: string): Block => ({ kind: "paragraph", text });
export const code = (text: string): Block => ({ kind: "code", text });
/** With no items, it shows nothing. */
export const list = (items: readonly string[]): Block => ({ kind: "list", items });
/** Each is shown once. With none, it shows nothing. */
export const warnings = (items: readonly string[]): Block => ({
  kind: "warnings",
  items: [...new Set(items)],
});
export const table = (content: Table): Block => ({ kind: "table", ...content });
export const figure = (content: Figure): Block => ({ kind: "figure", ...content });

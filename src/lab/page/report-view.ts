import type { OutputFiles } from "../../formats/files.js";
import { STYLE } from "../../report/page/style.js";
import { zipArchive } from "../zip-archive.js";
import { download, element, find } from "./dom.js";

const INSIDE_LAB = `main { margin: 0; padding: 0; } h1 { font-size: 1.15rem; } h2 { font-size: 1.05rem; }`;

export function showStatus(place: HTMLElement, message: string): void {
  place.replaceChildren(element("p", { role: "status" }, message));
}

export function showFailure(place: HTMLElement, message: string): void {
  const title = element("strong", {}, "No result. ");
  place.replaceChildren(element("div", { className: "problem", role: "alert" }, title, message));
}

/** Shows a command's report.html, with a button that downloads all its files. */
export function showReport(place: HTMLElement, files: OutputFiles, archive: string): void {
  const report = new DOMParser().parseFromString(files.get("report.html") ?? "", "text/html");
  const body = element("div");
  // A shadow root keeps the report's style, and its figures' ids, apart from the page's.
  const root = body.attachShadow({ mode: "open" });
  root.append(element("style", {}, STYLE + INSIDE_LAB), find("main", report));
  find("main", root).role = "none";
  const onclick = (): void => download(archive, zipArchive(files));
  const save = element("button", { onclick }, `Download ${archive}`);
  const done = element("span", { className: "unseen", role: "status" }, "The result is ready.");
  place.replaceChildren(element("div", { className: "fields" }, save, done), body);
}

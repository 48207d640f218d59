import { execFileSync } from "node:child_process";
import { type Browser, chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { extractReport } from "../../src/report/extract-report.js";
import { extractionNamed, HOSTILE } from "../report/made-up.js";
import { hasProgram } from "../support/peers.js";

/** Runs in the page: the labels that leave their figure or cover another label. */
function misplacedLabels() {
  return [...document.querySelectorAll("svg")].flatMap((svg) => {
    const frame = svg.getBoundingClientRect();
    const labels = [...svg.querySelectorAll('text:not([opacity="0"])')];
    const boxes = labels.map((label) => label.getBoundingClientRect());
    const leaves = (box) =>
      box.left < frame.left ||
      box.right > frame.right ||
      box.top < frame.top ||
      box.bottom > frame.bottom;
    const covers = (a, b) =>
      Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
      Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
    return labels
      .filter((_, i) => leaves(boxes[i]) || boxes.slice(0, i).some((box) => covers(box, boxes[i])))
      .map((label) => label.textContent);
  });
}

describe.skipIf(!hasProgram("chromium"))("a report with hostile names, in Chromium", () => {
  let browser: Browser;
  let files: ReadonlyMap<string, string>;
  beforeAll(async () => {
    const executablePath = execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
    browser = await chromium.launch({ executablePath });
    files = await extractReport(extractionNamed(HOSTILE));
  });
  afterAll(() => browser?.close());

  it.each([360, 1280])(
    "fits %i pixels, with no request, message or clipped label",
    async (width) => {
      const page = await browser.newPage({ viewport: { width, height: 800 } });
      const events = [];
      for (const name of ["request", "console", "dialog"]) page.on(name, () => events.push(name));
      await page.setContent(files.get("report.html"));
      expect(await page.textContent("h1")).toContain("<script>alert(1)</script>");
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
      expect(await page.evaluate(misplacedLabels)).toEqual([]);
      expect(events).toEqual([]);
    },
  );

  it("has figures that are well-formed SVG by themselves", async () => {
    const page = await browser.newPage();
    const figures = [...files].filter(([path]) => path.endsWith(".svg"));
    expect(figures).toHaveLength(6);
    for (const [path, svg] of figures) {
      const fault = await page.evaluate(
        (text) =>
          new DOMParser().parseFromString(text, "image/svg+xml").querySelector("parsererror")
            ?.textContent,
        svg,
      );
      expect(fault, path).toBeUndefined();
    }
  });
});

/** The lab page in a real browser. Every step waits for a state of the page, and never for a time. */
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, renameSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, vi } from "vitest";
import { noisewave, scratchFolder } from "./cli.js";
import { PYTHON } from "./peers.js";

const PATIENCE = { timeout: 300_000, interval: 100 };

/** Retries an assertion until it holds. */
export const until = (assertion) => vi.waitFor(assertion, PATIENCE);

/** The test fails on any console error, dialog or request beyond the disk. */
export async function openLab(browser, args, width = 1280) {
  const [out, downloads] = [scratchFolder(), scratchFolder()];
  const write = (...given) => expect(noisewave("lab", ...given, "--out", out).status).toBe(0);
  write(...args);
  const context = await browser.createBrowserContext({
    downloadBehavior: { policy: "allow", downloadPath: downloads },
  });
  const page = await context.newPage();
  page.setDefaultTimeout(PATIENCE.timeout);
  await page.setViewport({ width, height: 720 });
  const events = [];
  page.on("console", (message) => message.type() === "error" && events.push(message.text()));
  page.on("pageerror", (error) => events.push(String(error)));
  page.on("dialog", (dialog) => dialog.accept(events.push(`dialog: ${dialog.message()}`) && ""));
  page.on(
    "request",
    (request) => /^(file|blob|data):/.test(request.url()) || events.push(request.url()),
  );
  onTestFinished(async () => {
    await context.close();
    expect(events).toEqual([]);
  });
  const isFirefox = /firefox/i.test(await browser.version());

  const lab = {
    page,
    write,
    text: (selector) => page.$eval(selector, (found) => found.textContent),
    value: (selector) => page.$eval(selector, (found) => found.value),
    count: (selector) => page.$$eval(selector, (found) => found.length),
    texts: (selector) => page.$$eval(selector, (found) => found.map((each) => each.textContent)),
    report: (place) =>
      page.$eval(`${place} .report`, ({ shadowRoot }) => shadowRoot.lastChild.textContent),
    /** Every control's label and what it shows. */
    controls: () =>
      page.$$eval("input:not([type=file]), select, textarea", (found) =>
        found.map((each) => [
          each.id || each.ariaLabel,
          each.type === "checkbox" ? each.checked : each.value,
        ]),
      ),

    settled: () => until(async () => expect(await lab.count("[aria-busy=true]")).toBe(0)),

    /** Selects what the box holds, and types over it key by key. */
    async type(selector, keys) {
      await page.focus(selector);
      await page.$eval(selector, (box) => box.select());
      await page.keyboard.type(keys);
    },
    async enter(selector, keys) {
      await lab.type(selector, keys);
      await page.keyboard.press("Enter");
      await lab.settled();
    },
    /** Types over the first such part of the scenario's text. */
    async edit(part, keys) {
      await page.focus("#text");
      await page.$eval(
        "#text",
        (editor, old) => {
          const start = editor.value.indexOf(old);
          editor.setSelectionRange(start, start + old.length);
        },
        part,
      );
      await page.keyboard.type(keys);
      await lab.settled();
    },
    async click(selector) {
      await page.click(selector);
      await lab.settled();
    },
    async select(selector, value) {
      expect(await page.select(selector, value)).toEqual([value]);
      await lab.settled();
    },

    async choose(selector, ...paths) {
      const input = await page.$(selector);
      await input.evaluate((found) => {
        window.hasChosen = false;
        found.addEventListener("change", () =>
          setTimeout(() => Object.assign(window, { hasChosen: true })),
        );
      });
      if (isFirefox && statSync(paths[0]).isDirectory())
        await chooseFolderByScript(input, paths[0]);
      else await input.uploadFile(...paths);
      await until(async () => expect(await page.evaluate(() => window.hasChosen)).toBe(true));
      await lab.settled();
    },

    /** Clicks, and gives the path of the download, which is unpacked if it is an archive. */
    async download(selector) {
      await page.waitForSelector(selector);
      await page.click(selector);
      const name = await until(() => {
        const names = readdirSync(downloads);
        expect(names).toEqual([expect.stringMatching(/\.(zip|svg|yaml)$/)]);
        expect(statSync(join(downloads, names[0])).size).toBeGreaterThan(0);
        return names[0];
      });
      const folder = scratchFolder();
      const path = join(folder, name);
      renameSync(join(downloads, name), path);
      if (!name.endsWith(".zip")) return path;
      execFileSync(PYTHON, ["-m", "zipfile", "-e", path, folder]);
      return folder;
    },

    async reload() {
      await page.reload();
      await lab.settled();
    },
    async leaveAndComeBack() {
      await page.goto(pathToFileURL(downloads).href);
      await page.goBack();
      await lab.settled();
    },
  };
  await page.goto(pathToFileURL(join(out, "lab.html")).href);
  await lab.settled();
  return lab;
}

/** Firefox's WebDriver cannot choose a folder, so the input gets its files as Firefox would give them. */
function chooseFolderByScript(input, folder) {
  const files = readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]);
  return input.evaluate(
    (found, top, given) => {
      const transfer = new DataTransfer();
      for (const [name, text] of given) transfer.items.add(new File([text], name));
      found.files = transfer.files;
      for (const file of found.files) {
        Object.defineProperty(file, "webkitRelativePath", { value: `${top}/${file.name}` });
      }
      found.dispatchEvent(new Event("change"));
    },
    basename(folder),
    files,
  );
}

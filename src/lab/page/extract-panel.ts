/** The user's own measurement: the files held, the method's options, and the result of just those. */
import { InputError } from "../../errors.js";
import type { ExtractOptions, Method } from "../../extract/types.js";
import { decodeText } from "../../formats/decode-text.js";
import type { NamedFile } from "../../formats/files.js";
import { namedFiles } from "../../formats/measurement/parse-measurement.js";
import { parseBand } from "../../formats/quantity.js";
import { LIMITS } from "../../limits.js";
import { countOf } from "../../report/format-number.js";
import {
  type Change,
  folderOf,
  give,
  type Held,
  isYaml,
  wantedFiles,
  withFile,
  withoutFile,
} from "../held-files.js";
import { typedQuantity, typedWholeNumber } from "../typed-quantity.js";
import type { NoiseSet } from "../types.js";
import { element, find, setBusy, showFailure, showReport, showStatus, smallButton } from "./dom.js";
import { type FileRow, fileList, readBytes, receiveFiles } from "./file-list.js";
import { choice, optionBox } from "./inputs.js";
import { JobRunner } from "./job-runner.js";

interface HeldFile {
  readonly file: File;
  /** Its path as it was given. */
  readonly origin: string;
  /** Read when first needed and then kept, so that a later change on disk changes nothing here. */
  bytes?: Promise<Uint8Array>;
}

type Step = () => Change<HeldFile> | undefined | Promise<Change<HeldFile> | undefined>;

/** A folder may hold thousands of other files. */
const MAX_UNUSED_ROWS = 200;

export function extractPanel(scriptUrl: string, onNoiseSet: (set?: NoiseSet) => void): void {
  const result = find("#extract-result");
  const notice = find("#extract-notice");
  const settings = extractSettings(() => change(() => undefined));
  let held: Held<HeldFile> = { files: new Map() };
  /** The paths that the held manifest names. */
  let named: readonly string[] = [];
  let listed = held;
  let queue = Promise.resolve();

  const runner = new JobRunner(scriptUrl, "extraction", {
    onResult({ files, noiseSet }) {
      showReport(result, files, "extraction.zip");
      setBusy(result, false);
      onNoiseSet(noiseSet);
    },
    onProblem: fail,
  });

  function fail(message: string): void {
    showFailure(result, message);
    setBusy(result, false);
  }

  /** Every change comes through here. The result goes at once, and only the last change makes one. */
  function change(step: Step): void {
    runner.stop();
    onNoiseSet();
    setBusy(result, true);
    showStatus(result, "Extracting…");
    const turn: Promise<void> = queue.then(async () => {
      await apply(step);
      try {
        const input = await readHeld();
        if (queue !== turn) return;
        if (input) runner.request({ ...input, ...settings() });
        else {
          result.replaceChildren();
          setBusy(result, false);
        }
      } catch (error) {
        if (queue === turn) fail((error as Error).message);
      }
    });
    queue = turn;
  }

  async function apply(step: Step): Promise<void> {
    const before = held;
    try {
      const done = await step();
      if (!done) return;
      held = done.held;
      const offer = (text: string, other?: Held<HeldFile>): HTMLElement[] =>
        other?.files.size ? [smallButton(text, () => set(() => other, "Done."))] : [];
      notice.replaceChildren(
        done.notice,
        ...offer("Undo", before),
        ...offer("Keep the earlier files too", done.merged),
      );
    } catch (error) {
      notice.replaceChildren(element("span", { className: "message" }, (error as Error).message));
    }
  }

  function set(changed: () => Held<HeldFile>, text: string): void {
    change(() => ({ held: changed(), notice: text }));
  }

  async function read(path: string, name = path): Promise<NamedFile> {
    const entry = held.files.get(path) as HeldFile;
    entry.bytes ??= readBytes(entry.file);
    return { name, bytes: await entry.bytes };
  }

  /** Lists the files, and gives the manifest with those that it names. */
  async function readHeld(): Promise<
    { manifest: NamedFile; files: Map<string, NamedFile> } | undefined
  > {
    named = [];
    let manifest: NamedFile;
    try {
      if (held.files.size === 0) return undefined;
      if (held.manifest === undefined) throw noManifest([...held.files.keys()]);
      manifest = await read(held.manifest);
      named = namedFiles(decodeText(manifest.bytes), manifest.name);
    } finally {
      showList();
    }
    const files = new Map<string, NamedFile>();
    for (const { written, found } of wantedFiles(held, named)) {
      if (found) files.set(written, await read(found, written));
    }
    const missing = named.filter((written) => !files.has(written));
    if (missing.length > 0) {
      const [verb, them] = missing.length > 1 ? ["are", "them"] : ["is", "it"];
      throw new InputError(`${missing.join(", ")} ${verb} missing; drop or choose ${them} too.`);
    }
    return { manifest, files };
  }

  function row(path: string, role: string, label = path): FileRow {
    const entry = held.files.get(path);
    const use = (): void => set(() => ({ ...held, manifest: path }), `The manifest is ${path}.`);
    const isCandidate = isYaml(path) && path !== held.manifest;
    return {
      path: label,
      about: [role, entry && describe(entry)].filter(Boolean).join(", "),
      onReplace: (file) =>
        set(
          () => withFile(held, path, { file, origin: file.name }),
          `Took ${file.name} as ${label}.`,
        ),
      onRemove: entry && (() => set(() => withoutFile(held, path), `Removed ${label}.`)),
      otherButtons: isCandidate
        ? [smallButton("Use as manifest", use, `Use ${path} as manifest`)]
        : [],
    };
  }

  function showList(): void {
    // New buttons would lose a click that is under way.
    if (listed === held) return;
    listed = held;
    const { files, manifest } = held;
    const wanted = wantedFiles(held, named);
    const used = new Set([manifest, ...wanted.map(({ found }) => found)]);
    const others = [...files.keys()].filter((path) => !used.has(path)).sort();
    others.sort((a, b) => Number(isYaml(b)) - Number(isYaml(a)));
    const otherRows = fileList(others.slice(0, MAX_UNUSED_ROWS).map((path) => row(path, "")));
    const home = folderOf(manifest ?? "").length;
    const rows = fileList([
      ...(manifest === undefined ? [] : [row(manifest, "the manifest", manifest.slice(home))]),
      ...wanted.map(({ written, path, found }) =>
        row(found ?? path, found ? "" : "missing", written),
      ),
    ]);
    const folded = find<HTMLDetailsElement>("#extract-unused");
    const isUnfolded = named.length === 0;
    find("#extract-held").replaceChildren(rows, ...(isUnfolded ? [otherRows] : []));
    folded.hidden = isUnfolded || others.length === 0;
    folded.replaceChildren(
      element("summary", {}, `${countOf(others.length, "file")} that the manifest does not name`),
      ...(isUnfolded ? [] : [otherRows]),
    );
    find("#extract-clear").hidden = files.size === 0;
  }

  find("#extract-clear").onclick = () => set(() => ({ files: new Map() }), "Removed all files.");
  receiveFiles(find("#extract"), document.documentElement, (coming) =>
    change(async () => {
      const given = (await coming).map(([origin, file]) => [origin, { file, origin }] as const);
      if (given.length === 0) throw new InputError("That held no files, so nothing has changed.");
      return give(held, named, given);
    }),
  );
}

function noManifest(paths: readonly string[]): InputError {
  return new InputError(
    paths.some(isYaml)
      ? "Which file is the manifest? Press “Use as manifest” beside it, or give one."
      : "measurement.yaml is missing; drop or choose it too. `noisewave init measurement` writes one to fill in.",
  );
}

/** What tells two files of one name apart. */
function describe({ file, origin }: HeldFile): string {
  const saved = new Date(file.lastModified).toLocaleString("sv", {
    dateStyle: "short",
    timeStyle: "short",
  });
  const from = origin.includes("/") ? `from ${folderOf(origin)}` : `given as ${origin}`;
  return `${from}, saved ${saved}`;
}

/** The options of `noisewave extract`. Those that the chosen method does not take are hidden. */
function extractSettings(onChange: () => void): () => { method: Method; options: ExtractOptions } {
  const optional = <T>(id: string, read: (typed: string) => T): (() => T | undefined) =>
    optionBox(
      `extract-${id}`,
      (typed) => (typed.trim() ? read(typed.trim()) : undefined),
      onChange,
    );
  const correctLoss = choice<HTMLInputElement>("extract-correct-loss", onChange);
  const readers = {
    "correct-loss": () => correctLoss.checked,
    exclude: optional("exclude", (typed) =>
      typed.split(";").map((band) => parseBand(band.trim(), "the band")),
    ),
    source: optional("source", String),
    spans: optional("spans", (typed) => typedWholeNumber(typed, LIMITS.points)),
    smoothing: optional("smoothing", (typed) =>
      typedQuantity(typed, { dimension: "ratio", unit: "" }),
    ),
  };
  const method = choice<HTMLSelectElement>("extract-method", () => {
    showOptions();
    onChange();
  });

  function showOptions(): void {
    for (const field of document.querySelectorAll<HTMLElement>("#extract [data-methods]")) {
      field.hidden = !field.dataset.methods?.split(" ").includes(method.value);
    }
  }

  const option = <Id extends keyof typeof readers>(id: Id) =>
    (find(`#extract-${id}`).closest("[hidden]") ? undefined : readers[id]()) as ReturnType<
      (typeof readers)[Id]
    >;
  showOptions();
  return () => ({
    method: method.value as Method,
    options: {
      correctLoss: option("correct-loss"),
      exclude: option("exclude"),
      source: option("source"),
      spans: option("spans"),
      smoothing: option("smoothing"),
    },
  });
}

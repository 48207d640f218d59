import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { findFiles, give, wantedFiles, withoutFile } from "../../src/lab/held-files.js";
import { readDraft, withInputs } from "../../src/lab/scenario/draft.js";

const NOTHING = { files: new Map() };
const MANIFEST = "measurement.yaml";

/** Each file's content is the tag of the batch that it came in. */
const batch = (tag, ...paths) => paths.map((path) => [path, tag]);
const after = (named, ...batches) =>
  batches.reduce((held, given) => give(held, held.manifest ? named : [], given).held, NOTHING);
/** The manifest's tag, and then that of each file that it names. */
const tags = (held, named) => [
  held.files.get(held.manifest),
  ...wantedFiles(held, named).map(({ found }) => held.files.get(found)),
];

describe("a held file", () => {
  const found = (paths, ...named) => findFiles(paths, named, "m/").map((each) => each.found);

  it("is found by its path", () => {
    expect(found(["m/a/x.csv", "m/b/x.csv"], "a/../b/./x.csv")).toEqual(["m/b/x.csv"]);
  });

  it("never stands in for a file of another folder", () => {
    expect(found(["m/a/x.csv", "m/x.csv"], "b/x.csv")).toEqual([undefined]);
  });

  it("stands for one path only where its folder is unknown", () => {
    expect(found(["x.csv"], "hot/x.csv")).toEqual(["x.csv"]);
    expect(found(["x.csv"], "hot/x.csv", "cold/x.csv")).toEqual([undefined, undefined]);
  });
});

describe("files given to the page", () => {
  const NAMED = ["x.csv", "y.csv"];
  const A = batch("A", `a/${MANIFEST}`, "a/x.csv", "a/y.csv");

  it.each([
    ["a corrected file replaces the old one", batch("B", "x.csv"), ["A", "B", "A"]],
    ["a repaired manifest keeps the other files", batch("B", MANIFEST), ["B", "A", "A"]],
    ["so does one of another name", batch("B", "measurement (1).yaml"), ["B", "A", "A"]],
    ["a manifest with files starts anew", batch("B", MANIFEST, "x.csv"), ["B", "B", undefined]],
    ["so does a folder", batch("B", `a/${MANIFEST}`, "a/y.csv"), ["B", undefined, "B"]],
  ])("%s", (_, given, expected) => {
    expect(tags(after(NAMED, A, given), NAMED)).toEqual(expected);
  });

  it.each(["a", "b"])("keep nothing for a second folder, %s, with no manifest", (folder) => {
    const second = batch("B", `${folder}/x.csv`);
    const held = after(NAMED, A, second);
    expect(held).toEqual({ files: new Map(second) });
    expect(tags(give(held, [], batch("C", MANIFEST)).held, NAMED)).toEqual(["C", "B", undefined]);
  });

  it("are said to be unused where the manifest has no such name", () => {
    const { notice } = give(after(NAMED, A), NAMED, batch("B", "x (1).csv", "y.csv"));
    expect(notice).toMatch(/Not used.*: x \(1\)\.csv\. /);
  });

  it("may join the earlier ones after all", () => {
    const { merged } = give(after(NAMED, A), NAMED, batch("B", MANIFEST, "x.csv"));
    expect(tags(merged, NAMED)).toEqual(["B", "B", "A"]);
  });

  it("take a folder that the manifest names, whole", () => {
    const named = ["../cal/s.s1p", "data/x.csv", "data/y.csv"];
    const first = batch("A", `a/${MANIFEST}`, "a/data/x.csv", "a/data/y.csv");
    const held = after(named, first, batch("B", "cal/s.s1p"), batch("C", "data/x.csv"));
    expect(tags(held, named)).toEqual(["A", "B", "C", undefined]);
  });

  it("are refused where a name could be either of two", () => {
    const named = ["hot/x.csv", "cold/x.csv"];
    const first = batch("A", `a/${MANIFEST}`, "a/hot/x.csv");
    expect(() => after(named, first, batch("B", "x.csv"))).toThrow("a/hot/x.csv or a/cold/x.csv");
  });

  it.each([
    [["r/scenario.yaml", `r/${MANIFEST}`, `r/backup-1/${MANIFEST}`], `r/${MANIFEST}`],
    [["mine.yml", "._mine.yml", "x.csv"], "mine.yml"],
    [["a.yaml", "b.yaml"], undefined],
  ])("%j have the manifest %s", (paths, manifest) => {
    expect(after([], batch("A", ...paths)).manifest).toBe(manifest);
  });

  it("always leave the newest of each name in use, and none from before a new measurement", () => {
    const named = ["x.csv", "data/y.csv", "z.s1p"];
    const all = [MANIFEST, ...named];
    const step = fc.tuple(
      fc.constantFrom("a/", "b/", "loose", "remove"),
      fc.subarray(all, { minLength: 1 }),
    );
    const holdsTheNewest = (steps) => {
      let [held, expected] = [NOTHING, new Map()];
      for (const [tag, [kind, names]] of steps.entries()) {
        const known = held.manifest ? named : [];
        if (kind === "remove") {
          const name = names[0].replace("data/", "");
          held = withoutFile(
            held,
            [...held.files.keys()].find((path) => path.endsWith(name)),
          );
          expected.delete(names[0]);
        } else {
          const paths = names.map((name) =>
            kind === "loose" ? name.replace("data/", "") : kind + name,
          );
          held = give(held, known, batch(tag, ...paths)).held;
          if (kind !== "loose" || (names.includes(MANIFEST) && names.length > 1))
            expected = new Map();
          for (const name of names) expected.set(name, tag);
        }
        expect(held.files.size).toBe(expected.size);
        expect(held.manifest !== undefined).toBe(expected.has(MANIFEST));
        if (held.manifest) expect(tags(held, named)).toEqual(all.map((name) => expected.get(name)));
      }
    };
    fc.assert(fc.property(fc.array(step, { maxLength: 8 }), holdsTheNewest), { numRuns: 1000 });
  });
});

describe("a scenario's own files", () => {
  const pad = (s21) =>
    `# GHz S MA R 50\n1 0 0 ${s21} 0 ${s21} 0 0 0\n2 0 0 ${s21} 0 ${s21} 0 0 0\n`;
  const source = (files) => ({
    file: "s.yaml",
    files,
    text: `sweep: { start: 1 GHz, stop: 2 GHz, points: 3 }
temperature: 7 K
amplifier:
  circuit:
    - touchstone: { file: ../amplifier.s2p } # kept
    - touchstone: { file: b/amplifier.s2p }
`,
  });

  it("go into the archive where they neither leave it nor meet a result", () => {
    const files = [
      ["../amplifier.s2p", pad(0.5)],
      ["b/amplifier.s2p", pad(0.25)],
      ["unused.s2p", ""],
    ];
    const archive = withInputs(new Map([["amplifier.s2p", "measured"]]), source(files));
    expect(Object.fromEntries(archive)).toEqual({
      "scenario.yaml": expect.stringContaining("# kept"),
      "inputs/amplifier.s2p": pad(0.5),
      "inputs/2/amplifier.s2p": pad(0.25),
      "amplifier.s2p": "measured",
    });
    const { used } = readDraft({
      file: "s.yaml",
      text: archive.get("scenario.yaml"),
      files: [...archive],
    });
    expect([...used.keys()]).toEqual(["inputs/amplifier.s2p", "inputs/2/amplifier.s2p"]);
  });

  it("cannot be one file under two paths", () => {
    const { problem } = readDraft(source([["amplifier.s2p", pad(0.5)]]));
    expect(problem.message).toContain("has the name of another file");
  });
});

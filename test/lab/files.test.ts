import { describe, expect, it } from "vitest";
import { fileFinder } from "../../src/lab/file-finder.js";
import { findManifest } from "../../src/lab/find-manifest.js";

function finder(...paths) {
  const warnings = [];
  const files = new Map(paths.map((path) => [path, path]));
  return { find: fileFinder(files, "add it", (text) => warnings.push(text)), warnings };
}

describe("files given to the page", () => {
  it("are found by their path", () => {
    expect(finder("m/a/x.csv", "m/b/x.csv").find("m/a/../b/./x.csv")).toBe("m/b/x.csv");
  });

  it("never stand in for a file of another folder", () => {
    expect(() => finder("m/a/x.csv").find("m/b/x.csv")).toThrow("m/b/x.csv: is missing; add it");
  });

  it("stand for one path only where their folder is unknown", () => {
    const { find, warnings } = finder("x.csv");
    expect(find("hot/x.csv")).toBe("x.csv");
    expect(warnings).toEqual(["the file x.csv is taken to be hot/x.csv"]);
    expect(() => find("cold/x.csv")).toThrow("cannot be told from hot/x.csv");
  });

  it("must hold one manifest", () => {
    expect(findManifest(["r/scenario.yaml", "r/measurement.yaml"])).toBe("r/measurement.yaml");
    expect(findManifest(["mine.yml", "._mine.yml", "x.csv"])).toBe("mine.yml");
    expect(() => findManifest(["x.csv"])).toThrow("measurement.yaml is missing");
    expect(() => findManifest(["a.yaml", "b.yaml"])).toThrow("a.yaml, b.yaml");
  });
});

import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

/** The lab's two scripts and their licence notices: a `LabBundle`. */
export async function bundleLab() {
  const [page, worker] = await Promise.all(["page", "worker"].map(bundle));
  // esbuild escapes an end tag, but not this, after which HTML may miss the script's own.
  if (page.script.includes("<!--")) throw new Error("the lab's page script opens an HTML comment");
  const packages = [...new Set([...page.packages, ...worker.packages])].sort();
  return {
    page: page.script,
    pageDigest: createHash("sha256").update(page.script).digest("base64"),
    worker: worker.script,
    notices: [".", ...packages].map(notice).join(`\n\n${"-".repeat(40)}\n\n`),
  };
}

async function bundle(part) {
  const { outputFiles, metafile } = await build({
    entryPoints: [`src/lab/${part}/main.ts`],
    bundle: true,
    minify: true,
    target: "es2023",
    legalComments: "none",
    metafile: true,
    write: false,
  });
  const [{ inputs }] = Object.values(metafile.outputs);
  const packages = Object.keys(inputs).flatMap(
    (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
  );
  return { script: outputFiles[0].text, packages };
}

/** A package with no licence file has its terms at the end of its README. */
function notice(folder) {
  const read = (pattern) => {
    const file = readdirSync(folder).find((name) => pattern.test(name));
    return file && readFileSync(join(folder, file), "utf8");
  };
  const { name, version } = JSON.parse(read(/^package\.json$/));
  const terms =
    read(/^(licen[cs]e|copying)/i) ?? /^[# ]*licen[cs]e\b.*/ims.exec(read(/^readme/i) ?? "")?.[0];
  if (!terms) throw new Error(`${name} is bundled into the lab, but has no licence text`);
  return `${name} ${version}\n\n${terms.trim()}`;
}

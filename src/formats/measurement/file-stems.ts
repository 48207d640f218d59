/** The stems of the other files that a command writes beside a measurement. */
const TAKEN = ["measurement", "amplifier", "matched", "truth", "noise-waves", "report"];
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)/i;

/** Letters of any script take up to 4 bytes, and most file systems allow a name 255. */
const LONGEST = 56;

function safeStem(name: string): string {
  const safe = name.normalize("NFKC").replace(/[^\p{L}\p{M}\p{N}._+-]+/gu, "-");
  const short = [...safe.replace(/\.{2,}/g, "-")].slice(0, LONGEST).join("");
  return short.replace(/^[.+-]+|[.-]+$/g, "").replace(WINDOWS_DEVICE, "$1_") || "source";
}

/** A file name without its extension for each name: safe on any system, and unique in any case. */
export function fileStems(names: readonly string[]): string[] {
  const folded = (stem: string): string => stem.toUpperCase().toLowerCase();
  const used = new Set(TAKEN);
  return names.map((name) => {
    const base = safeStem(name);
    let stem = base;
    for (let count = 2; used.has(folded(stem)); count++) stem = `${base}-${count}`;
    used.add(folded(stem));
    return stem;
  });
}

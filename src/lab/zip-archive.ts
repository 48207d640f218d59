import { strToU8, zipSync } from "fflate";
import type { OutputFiles } from "../formats/files.js";

export function zipArchive(files: OutputFiles): Blob {
  const entries = Object.fromEntries([...files].map(([path, text]) => [path, strToU8(text)]));
  // It runs on the page's thread, so it compresses lightly.
  return new Blob([zipSync(entries, { level: 1 }) as BlobPart], { type: "application/zip" });
}

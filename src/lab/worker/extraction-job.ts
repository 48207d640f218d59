import { InputError } from "../../errors.js";
import { extract } from "../../extract/extract.js";
import type { Method } from "../../extract/types.js";
import { decodeText } from "../../formats/decode-text.js";
import type { NamedFile, OutputFiles } from "../../formats/files.js";
import { parseMeasurement } from "../../formats/measurement/parse-measurement.js";
import { estimateFiles } from "../../formats/result-files.js";
import { LIMITS } from "../../limits.js";
import { extractReport } from "../../report/extract-report.js";
import { measuredTwoPort } from "../../study/measured-two-port.js";
import { baseName, fileFinder } from "../file-finder.js";
import { findManifest } from "../find-manifest.js";
import type { NoiseSet } from "../types.js";

/** Only workers have it. With it, just the files that the manifest names are read. */
declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

function read(name: string, file: File): NamedFile {
  if (file.size > LIMITS.fileBytes) {
    throw new InputError(`is larger than ${LIMITS.fileBytes / 2 ** 20} MB`, { file: name });
  }
  try {
    return { name, bytes: new Uint8Array(new FileReaderSync().readAsArrayBuffer(file)) };
  } catch {
    throw new InputError("has changed or gone since it was given; give it again", { file: name });
  }
}

/** What `noisewave extract` writes, from files by their paths. */
export async function* extractionJob(input: {
  readonly files: ReadonlyMap<string, File>;
  readonly method: Method;
}): AsyncGenerator<{ readonly files: OutputFiles; readonly noiseSet?: NoiseSet }> {
  const warnings: string[] = [];
  const warn = (warning: string): void => void warnings.push(warning);
  const file = findManifest([...input.files.keys()]);
  const folder = file.slice(0, -baseName(file).length);
  const find = fileFinder(input.files, "drop or choose it too", warn);
  const measurement = parseMeasurement(decodeText(read(file, find(file)).bytes), {
    file,
    readFile: (path) => read(path, find(folder + path)),
    warn,
  });
  const estimate = extract(measurement, input.method);
  const report = await extractReport({ title: file, measurement, estimate, warnings });
  const { frequencies, waves, flags } = estimate;
  yield {
    files: new Map([...estimateFiles(estimate, measuredTwoPort(measurement, estimate)), ...report]),
    noiseSet: waves && { label: "my measurement", frequencies, waves, flags },
  };
}

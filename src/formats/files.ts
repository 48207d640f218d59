/**
 * Gives the bytes of a file that a scenario or manifest names, or throws an InputError that says
 * why it cannot. The path is relative to the naming file, or absolute, with forward slashes.
 */
export type ReadFile = (path: string) => NamedFile;

export interface NamedFile {
  /** What messages call the file. */
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** Text files to write, by their path inside the output folder. */
export type OutputFiles = ReadonlyMap<string, string>;

import { InputError } from "../errors.js";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the disk is read-only",
  ENOSPC: "the disk is full",
  EISDIR: "it is a folder, not a file",
  ENOTDIR: "a part of that path is a file, not a folder",
  EEXIST: "it is a file, not a folder",
  ENAMETOOLONG: "the name is too long",
};

/** The system's refusal to read or write, as bad input. */
export function fileError(error: unknown, file: string): InputError {
  if (error instanceof InputError) return error;
  const { code = "", message } = error as NodeJS.ErrnoException;
  return new InputError(CAUSES[code] ?? message, { file });
}

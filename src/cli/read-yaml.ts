import { atPlace, type Warn } from "../errors.js";
import { decodeText } from "../formats/decode-text.js";
import type { Workspace } from "./workspace.js";

/** A scenario's or a manifest's text. These hold names, so a guessed code page gets a warning. */
export function readYaml(workspace: Workspace, file: string, warn: Warn): string {
  return decodeText(workspace.read(file).bytes, (message) => warn(atPlace(message, { file })));
}

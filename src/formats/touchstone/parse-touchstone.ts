import { InputError, type Warn } from "../../errors.js";
import type { Network } from "../../rf/network.js";

export function parseTouchstone(
  _text: string,
  options: { file?: string; warn?: Warn } = {},
): Network {
  throw new InputError("Touchstone files cannot be read yet", { file: options.file });
}

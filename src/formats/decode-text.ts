import type { Warn } from "../errors.js";

/** In a file this large, one Ω in a comment would double the memory that its text takes. */
const ONE_BYTE_ABOVE = 64 * 2 ** 20;

/** Text that is mostly ASCII has a zero in every other byte when it is saved as UTF-16. */
function utf16Encoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const sample = bytes.subarray(0, 512);
  const [even, odd] = [0, 1].map(
    (parity) => sample.filter((byte, index) => byte === 0 && index % 2 === parity).length,
  );
  if (Math.abs(odd - even) <= sample.length / 4) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

/** Node's Buffer, where there is one, copies bytes to letters several times as fast as a decoder. */
function latin1(bytes: Uint8Array): string {
  const view = globalThis.Buffer?.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return view?.toString("latin1") ?? new TextDecoder("latin1").decode(bytes);
}

function strictUtf8(bytes: Uint8Array): string | undefined {
  // The lenient decoder is several times as fast, and marks what it could not read.
  const text = new TextDecoder().decode(bytes);
  if (!text.includes("\uFFFD")) return text;
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/**
 * A file's text, saved as UTF-8, as UTF-16 or, failing those, in the Western Windows code page.
 * Give `warn` where names matter, since no file says which code page it is in.
 */
export function decodeText(bytes: Uint8Array, warn?: Warn): string {
  const utf16 = utf16Encoding(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const body = bytes.subarray(hasMark ? 3 : 0);
  if (bytes.length > ONE_BYTE_ABOVE) return latin1(body);
  const utf8 = strictUtf8(body);
  if (utf8 !== undefined) return utf8;
  // Node 20 reads this code page as Latin-1, and so loses its dashes, unless it is streaming.
  const text = new TextDecoder("windows-1252").decode(body, { stream: true });
  // The micro and degree signs are the same in nearly every code page.
  const word = warn && /\S{0,20}[^\p{ASCII}µ°]\S{0,20}/u.exec(text)?.[0];
  if (word)
    warn?.(`is not UTF-8, and is read as Windows-1252; if "${word}" is wrong, save it as UTF-8`);
  return text;
}

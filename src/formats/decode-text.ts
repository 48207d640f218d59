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

/** A file's text, saved as UTF-8, as UTF-16 or, failing those, in the Western Windows code page. */
export function decodeText(bytes: Uint8Array): string {
  const utf16 = utf16Encoding(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    // Node 20 reads this code page as Latin-1, and so loses its dashes, unless it is streaming.
    return new TextDecoder("windows-1252").decode(bytes.subarray(hasMark ? 3 : 0), {
      stream: true,
    });
  }
}

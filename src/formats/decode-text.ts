/** A file's text, whatever encoding it was saved in. */
export function decodeText(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes);
}

// A mnemonic is written as in the manuals: its capitals are the short form, and all of it the long.

export const shortForm = (mnemonic: string): string => mnemonic.replace(/[a-z]+$/, "");

export function isFormOf(mnemonic: string, word: string): boolean {
  return [shortForm(mnemonic), mnemonic.toUpperCase()].includes(word.toUpperCase());
}

/**
 * Matches, in capitals, every spelling of a header such as `SENSe#:BANDwidth|BWIDth[:RESolution]?`.
 * Each `#` captures a numeric suffix.
 */
export function headerPattern(header: string): RegExp {
  const source = header
    .replace(/[*?]/g, "\\$&")
    .replace(/[A-Za-z|]+/g, (names) => {
      const forms = names.split("|").flatMap((name) => [shortForm(name), name.toUpperCase()]);
      return `(?:${forms.join("|")})`;
    })
    .replaceAll("[", "(?:")
    .replaceAll("]", ")?")
    .replaceAll("#", "(\\d+)?");
  return new RegExp(`^${source}$`);
}

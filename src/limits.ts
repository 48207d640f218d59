/** Sizes past which input is refused. Each is well above real use. */
export const LIMITS = {
  /** One data file. */
  fileBytes: 256 * 2 ** 20,
  /** One line of a data file. */
  lineCharacters: 100_000,
  /** Title and comment rows above a table's first reading. */
  titleRows: 1000,
  /** The lines of an export that are not rows. */
  settingLines: 100_000,
  /** Channels or traces in one export. */
  traces: 1000,
  /** One scenario or manifest. */
  yamlBytes: 256 * 2 ** 10,
  /** Its keys and values, with its aliases expanded. */
  yamlValues: 20_000,
  yamlAliases: 1000,
  /** Frequencies in one sweep or file. */
  points: 1_000_001,
  /** `feedback` inside `feedback`. */
  circuitDepth: 16,
  circuitParts: 1000,
  /** Lines of a scenario, or sources of a measurement. */
  sources: 64,
  /** Parts under one source's `through`. */
  passiveParts: 16,
  trials: 100_000_000,
} as const;

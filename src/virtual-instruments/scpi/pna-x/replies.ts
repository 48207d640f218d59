/** SCPI's stand-in for infinity, which also fits a 32-bit float. */
const INFINITY = 9.9e37;
const VALUES_PER_PIECE = 2048;

export interface Transfer {
  /** 0 is ASCII. */
  bits: 0 | 32 | 64;
  byteOrder: "NORMal" | "SWAPped";
}

const bounded = (value: number): number => Math.min(Math.max(value, -INFINITY), INFINITY);

/** As `+4.00000000000E+009`. */
export function formatReal(value: number): string {
  const [mantissa, exponent] = Math.abs(bounded(value)).toExponential(11).split("e");
  return `${value < 0 ? "-" : "+"}${mantissa}E${exponent[0]}${exponent.slice(1).padStart(3, "0")}`;
}

export const formatWhole = (value: number): string => `${value < 0 ? "" : "+"}${Math.round(value)}`;

/** A control character could end the reply early, so it becomes a space. */
export const quote = (text: string): string =>
  `"${text.replaceAll('"', '""').replace(/\p{Cc}/gu, " ")}"`;

export function quoteList(items: readonly (string | number)[], whenEmpty = "EMPTY"): string {
  return quote(items.length === 0 ? whenEmpty : items.join(","));
}

function binary(values: Float64Array, { bits, byteOrder }: Transfer): Uint8Array {
  const view = new DataView(new ArrayBuffer((values.length * bits) / 8));
  const littleEndian = byteOrder === "SWAPped";
  values.forEach((value, index) => {
    if (bits === 32) view.setFloat32(4 * index, bounded(value), littleEndian);
    else view.setFloat64(8 * index, bounded(value), littleEndian);
  });
  return new Uint8Array(view.buffer);
}

/** The columns one after another, as a comma list or as a definite-length block. */
export function* formatColumns(
  columns: readonly Float64Array[],
  transfer: Transfer,
): Generator<string | Uint8Array> {
  const size = `${columns.reduce((sum, { length }) => sum + (length * transfer.bits) / 8, 0)}`;
  if (transfer.bits > 0) yield `#${size.length}${size}`;
  let separator = "";
  for (const column of columns) {
    for (let first = 0; first < column.length; first += VALUES_PER_PIECE) {
      const values = column.subarray(first, first + VALUES_PER_PIECE);
      if (transfer.bits > 0) yield binary(values, transfer);
      else yield separator + Array.from(values, formatReal).join(",");
      separator = ",";
    }
  }
}

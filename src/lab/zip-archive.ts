import type { OutputFiles } from "../formats/files.js";

// The layout is that of PKWARE's APPNOTE, section 4.3.
const LOCAL_HEADER = 0x04034b50;
const CENTRAL_HEADER = 0x02014b50;
const END_RECORD = 0x06054b50;
const VERSION = 20;
const UTF8_NAMES = 0x800;
/** 1 January 1980, so that the same files give the same bytes. */
const FIRST_DATE = 0x21;

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

const crc32 = (bytes: Uint8Array): number =>
  ~bytes.reduce((crc, byte) => CRC_TABLE[(crc ^ byte) & 0xff] ^ (crc >>> 8), ~0);

const shorts = (...values: number[]): number[] =>
  values.flatMap((value) => [value & 0xff, (value >>> 8) & 0xff]);
const longs = (...values: number[]): number[] =>
  values.flatMap((value) => shorts(value, value >>> 16));

/** The files as one uncompressed ZIP archive. */
export function zipArchive(files: OutputFiles): Blob {
  const entries: BlobPart[] = [];
  const directory: number[] = [];
  let offset = 0;
  for (const [path, text] of files) {
    const [name, bytes] = [path, text].map((part) => new TextEncoder().encode(part));
    const described = [
      ...shorts(VERSION, UTF8_NAMES, 0, 0, FIRST_DATE),
      ...longs(crc32(bytes), bytes.length, bytes.length),
      ...shorts(name.length, 0),
    ];
    const header = Uint8Array.from([...longs(LOCAL_HEADER), ...described, ...name]);
    entries.push(header, bytes);
    directory.push(...longs(CENTRAL_HEADER), ...shorts(VERSION), ...described);
    directory.push(...shorts(0, 0, 0), ...longs(0, offset), ...name);
    offset += header.length + bytes.length;
  }
  const end = [
    ...longs(END_RECORD),
    ...shorts(0, 0, files.size, files.size),
    ...longs(directory.length, offset),
    ...shorts(0),
  ];
  return new Blob([...entries, Uint8Array.from(directory), Uint8Array.from(end)], {
    type: "application/zip",
  });
}

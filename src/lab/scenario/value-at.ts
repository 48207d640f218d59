export type Path = readonly string[];

/** What plain data holds at a path, if anything. */
export function valueAt(data: unknown, path: Path): unknown {
  return path.reduce(
    (node, step) =>
      typeof node === "object" && node !== null && Object.hasOwn(node, step)
        ? (node as Record<string, unknown>)[step]
        : undefined,
    data,
  );
}

type FileAtPath = readonly [path: string, file: File];

type DroppedItem = DataTransferItem & {
  readonly getAsFileSystemHandle?: () => Promise<FileSystemDirectoryHandle | null>;
};

async function filesUnder(entry: FileSystemEntry): Promise<FileAtPath[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) =>
      (entry as FileSystemFileEntry).file(resolve, reject),
    );
    return [[entry.fullPath.slice(1), file]];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: FileAtPath[][] = [];
  // A folder's entries come in batches, of which the last is empty.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (batch.length === 0) return found.flat();
    found.push(...(await Promise.all(batch.map(filesUnder))));
  }
}

async function filesInFolder(
  folder: FileSystemDirectoryHandle,
  path: string,
): Promise<FileAtPath[]> {
  const found: FileAtPath[][] = [];
  for await (const handle of folder.values()) {
    const inner = `${path}/${handle.name}`;
    found.push(
      handle.kind === "file"
        ? [[inner, await handle.getFile()]]
        : await filesInFolder(handle, inner),
    );
  }
  return found.flat();
}

/** Chromium lists no entry's folder for a page opened from disk, but it alone has handles. */
async function droppedFolder(item: DroppedItem, entry: FileSystemEntry): Promise<FileAtPath[]> {
  const handle = await item.getAsFileSystemHandle?.();
  return handle ? filesInFolder(handle, handle.name) : filesUnder(entry);
}

export async function droppedFiles({ items }: DataTransfer): Promise<FileAtPath[]> {
  const found = Array.from(items, (item): Promise<FileAtPath[]> | FileAtPath[] => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (entry?.isDirectory) return droppedFolder(item, entry);
    return file ? [[file.name, file]] : [];
  });
  return (await Promise.all(found)).flat();
}

/** Empties the input too, so that choosing the same files again is a change. */
export function takeChosenFiles(input: HTMLInputElement): FileAtPath[] {
  const files = Array.from(input.files ?? []);
  input.value = "";
  return files.map((file) => [file.webkitRelativePath || file.name, file]);
}

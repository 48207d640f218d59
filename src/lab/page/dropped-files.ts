type FileAtPath = readonly [path: string, file: File];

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

export async function droppedFiles({ items }: DataTransfer): Promise<FileAtPath[]> {
  const found = Array.from(items, (item): Promise<FileAtPath[]> | FileAtPath[] => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (entry?.isDirectory) return filesUnder(entry);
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

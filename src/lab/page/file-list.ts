/** Files that the user chooses or drops, and the table of those that the page holds. */
import { InputError } from "../../errors.js";
import { LIMITS } from "../../limits.js";
import { element, smallButton } from "./dom.js";

export type FileAtPath = readonly [path: string, file: File];

type Receiver = (files: Promise<FileAtPath[]>) => void;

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

async function droppedFiles({ items }: DataTransfer): Promise<FileAtPath[]> {
  const found = Array.from(items, (item): Promise<FileAtPath[]> | FileAtPath[] => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (entry?.isDirectory) return droppedFolder(item, entry);
    return file ? [[file.name, file]] : [];
  });
  return (await Promise.all(found)).flat();
}

/** Empties the input too, so that choosing the same files again is a change. */
function takeChosenFiles(input: HTMLInputElement): FileAtPath[] {
  const files = Array.from(input.files ?? []);
  input.value = "";
  return files.map((file) => [file.webkitRelativePath || file.name, file]);
}

/** Hands on what is chosen with a section's buttons, or dropped on `area`. The innermost area wins. */
export function receiveFiles(section: HTMLElement, area: HTMLElement, receive: Receiver): void {
  for (const input of section.querySelectorAll<HTMLInputElement>("input[type=file]")) {
    input.onchange = () => receive(Promise.resolve(takeChosenFiles(input)));
  }
  area.ondragover = (event) => {
    if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
  };
  area.ondrop = (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    if (area !== section) section.scrollIntoView();
    receive(
      droppedFiles(event.dataTransfer).catch(() => {
        throw new InputError("The browser would not read what was dropped; choose it instead");
      }),
    );
  };
}

export async function readBytes(file: File): Promise<Uint8Array> {
  const place = { file: file.name };
  if (file.size > LIMITS.fileBytes) {
    throw new InputError(
      `is over the limit of ${LIMITS.fileBytes / 2 ** 20} MB for one file`,
      place,
    );
  }
  const buffer = await file.arrayBuffer().catch(() => {
    throw new InputError("has changed or gone since it was given; give it again", place);
  });
  return new Uint8Array(buffer);
}

export interface FileRow {
  readonly path: string;
  /** What it is used for, and where it came from. */
  readonly about: string;
  readonly onReplace: (file: File) => void;
  /** Absent for a file that is missing. */
  readonly onRemove?: () => void;
  readonly otherButtons?: readonly HTMLElement[];
}

export function fileList(rows: readonly FileRow[]): HTMLElement {
  return element("ul", { className: "files" }, ...rows.map(fileItem));
}

function fileItem({ path, about, onReplace, onRemove, otherButtons = [] }: FileRow): HTMLElement {
  const verb = onRemove ? "Replace" : "Add";
  const input = element("input", {
    type: "file",
    className: "unseen",
    ariaLabel: `${verb} ${path}`,
  });
  input.onchange = () => {
    for (const [, file] of takeChosenFiles(input)) onReplace(file);
  };
  const buttons = [
    ...otherButtons,
    element("label", { className: "button small" }, verb, input),
    ...(onRemove ? [smallButton("Remove", onRemove, `Remove ${path}`)] : []),
  ];
  return element(
    "li",
    { className: onRemove ? "" : "missing" },
    element("span", { className: "path" }, path),
    element("span", { className: "about" }, about),
    element("span", { className: "buttons" }, ...buttons),
  );
}

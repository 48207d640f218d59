import { joinCommand } from "./command-words.js";

/** This very command, narrowed to one case. It names Node and the script, which need no PATH. */
export function replayCommand(name: string): string {
  const words = [process.execPath, ...process.argv.slice(1)];
  const end = words.includes("--") ? words.indexOf("--") : words.length;
  const narrowed = words[end - 2] === "--case" ? 2 : 0;
  return joinCommand(words.toSpliced(end - narrowed, narrowed, "--case", name));
}

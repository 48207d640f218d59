import type { Draft } from "../scenario/read-draft.js";
import { element, find } from "./dom.js";

const text = (): HTMLTextAreaElement => find("#text");

function goToLine(line: number): void {
  const editor = text();
  const lines = editor.value.split("\n");
  const start = lines.slice(0, line - 1).reduce((sum, { length }) => sum + length + 1, 0);
  editor.focus();
  editor.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
  editor.scrollTop = (editor.scrollHeight * line) / lines.length - editor.clientHeight / 2;
}

/** Numbers the editor's lines, and shows a problem there and in place of the plots. */
export function showProblem(problem: Draft["problem"]): void {
  const editor = text();
  const gutter = find("#gutter");
  const line = problem?.line;
  const numbers = editor.value.split("\n").map((_, index) => `${index + 1}\n`);
  if (line === undefined) gutter.replaceChildren(numbers.join(""));
  else {
    const [before, after] = [numbers.slice(0, line - 1), numbers.slice(line)];
    gutter.replaceChildren(before.join(""), element("mark", {}, `▶ ${line}\n`), after.join(""));
  }
  editor.onscroll = () => gutter.scrollTo(0, editor.scrollTop);
  editor.ariaInvalid = String(problem !== undefined);

  for (const place of [find("#bench-problem"), find("#text-problem")]) {
    place.replaceChildren();
    if (problem) place.append(element("strong", {}, "No result. "), problem.message);
    if (line === undefined) continue;
    const onclick = (): void => goToLine(line);
    place.append(element("button", { className: "small", onclick }, `Go to line ${line}`));
  }
}

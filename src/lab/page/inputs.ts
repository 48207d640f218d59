/**
 * Boxes, lists and tick boxes, and what the tab remembers of them. The browser's own memory of a
 * form goes by the controls' order, which this page changes, so every control has it switched off.
 */
import { attempt } from "../../errors.js";
import { element, find } from "./dom.js";

export interface Remembered<T> {
  value: T;
}

const unsaved = new Set<string>();
addEventListener("beforeunload", (event) => {
  if (unsaved.has("edits")) event.preventDefault();
});

/** A value that lasts through Back and reload, and goes when the tab is closed. */
export function remembered<T>(name: string, initial: T): Remembered<T> {
  const key = `noisewave ${location.pathname} ${name}`;
  let value = initial;
  try {
    value = JSON.parse(sessionStorage.getItem(key) ?? "null") ?? initial;
  } catch {
    // A browser may forbid storage, and then has nothing to give back.
  }
  return {
    get value() {
      return value;
    },
    set value(changed) {
      value = changed;
      unsaved.add(name);
      try {
        sessionStorage.removeItem(key);
        sessionStorage.setItem(key, JSON.stringify(changed));
        unsaved.delete(name);
      } catch {
        // It is forbidden or full, so the browser is to ask before it leaves the edits behind.
      }
    },
  };
}

/** Makes a list or a tick box of the markup keep its choice. */
export function choice<T extends HTMLSelectElement | HTMLInputElement>(
  id: string,
  onChange: () => void,
): T {
  const control = find<T>(`#${id}`);
  const property = control.type === "checkbox" ? "checked" : "value";
  const kept = remembered(id, Reflect.get(control, property));
  Reflect.set(control, property, kept.value);
  control.onchange = () => {
    kept.value = Reflect.get(control, property);
    onChange();
  };
  return control;
}

// Pressing a button ends the edit in a box. Were the page to change there and then, the button could
// move from under the pointer and lose its click. So the edit waits for the release.
let afterPress: (() => void)[] | undefined;
addEventListener(
  "mousedown",
  (event) => {
    const target = event.composedPath()[0] as Element;
    const isButton = target.closest?.(
      "button, a, summary, label:has([type=checkbox], [type=file])",
    );
    afterPress = isButton && event.button === 0 ? [] : undefined;
  },
  true,
);
for (const type of ["mouseup", "dragend"]) {
  addEventListener(
    type,
    () => {
      const waiting = afterPress ?? [];
      afterPress = undefined;
      for (const commit of waiting) commit();
    },
    true,
  );
}

let boxCount = 0;

/**
 * A box whose text counts on Enter or on leaving it. Where `take` throws an InputError, the text
 * stays, with the cause beside it. It returns the function that shows the value in force.
 */
export function textBox(
  input: HTMLInputElement,
  take: (typed: string) => void,
): (text: string, unit?: string) => void {
  const message = element("p", {
    id: `message-${boxCount++}`,
    className: "message",
    role: "alert",
  });
  input.closest(".slider, .field")?.append(message);
  input.setAttribute("aria-describedby", message.id);
  Object.assign(input, { autocomplete: "off", autocapitalize: "off", spellcheck: false });
  let inForce = { text: "", unit: "" };

  function settle(problem = ""): void {
    if (!problem) input.value = inForce.text;
    message.textContent = problem;
    input.ariaInvalid = String(problem !== "");
  }

  function commit(): void {
    const fault = input.value === inForce.text ? undefined : attempt(() => take(input.value));
    const still = `${inForce.text} ${inForce.unit}`.trim();
    settle(fault ? `${fault.message}. ${still ? `It is still ${still}.` : "It is not used."}` : "");
  }

  input.onblur = () => (afterPress ? afterPress.push(commit) : commit());
  input.onkeydown = ({ key }) => {
    if (key === "Enter") commit();
    if (key === "Escape") settle();
  };
  return (text, unit = "") => {
    // A result that arrives meanwhile must not wipe what is being typed.
    if (text === inForce.text && unit === inForce.unit) return;
    inForce = { text, unit };
    settle();
  };
}

/** A box of the markup that keeps its own text. It returns the function that gives its value. */
export function optionBox<T>(
  id: string,
  read: (typed: string) => T,
  onChange: () => void,
): () => T {
  const input = find<HTMLInputElement>(`#${id}`);
  const kept = remembered(id, input.defaultValue);
  const show = textBox(input, (typed) => {
    read(typed);
    kept.value = typed.trim();
    show(kept.value);
    onChange();
  });
  show(kept.value);
  return () => read(kept.value);
}

/** The script of `playground/index.html`. */

import { compile, type Diagnostic } from "./formulas.browser.js";

function find<T extends HTMLElement>(id: string, kind: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) {
    throw new Error(`the page has no #${id}`);
  }
  return found;
}

function make(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const element = Object.assign(document.createElement(tag), { className });
  element.append(...children);
  return element;
}

const input = find("tex", HTMLTextAreaElement);
const display = find("display", HTMLInputElement);
const download = find("download", HTMLButtonElement);
const [marks, formula, groups, faults, markup, status] = [
  find("marks", HTMLElement),
  find("formula", HTMLElement),
  find("groups", HTMLElement),
  find("faults", HTMLElement),
  find("markup", HTMLElement),
  find("status", HTMLElement),
];

const INVISIBLE = new Map([
  ["\u2061", "apply"],
  ["\u2062", "times"],
  ["\u2063", "comma"],
  ["\u2064", "plus"],
]);

/** An element as a box round the boxes of its children. Pointing at one lights its part of the formula. */
function box(element: Element): HTMLElement {
  const text = element.textContent;
  const invisible = INVISIBLE.get(text);
  const shown =
    element.children.length > 0
      ? make("div", "group", make("small", "", element.localName), make("div", "", ...[...element.children].map(box)))
      : make("div", `token ${element.localName}`, invisible ? make("i", "", invisible) : text || element.localName);
  for (const [event, isLit] of [["pointerover", true] as const, ["pointerout", false] as const]) {
    shown.addEventListener(event, (pointed) => {
      pointed.stopPropagation();
      for (const part of [element, shown]) {
        part.classList.toggle("lit", isLit);
      }
    });
  }
  return shown;
}

/** The input once more, to lie behind it, with each place at fault marked. */
function marked(tex: string, diagnostics: Diagnostic[]): (Node | string)[] {
  const parts: (Node | string)[] = [];
  let done = 0;
  for (const { start, end, severity } of diagnostics.toSorted((one, other) => one.start - other.start)) {
    const from = Math.max(start, done);
    const to = Math.max(end, from);
    parts.push(tex.slice(done, from), make("mark", severity, tex.slice(from, to)));
    done = to;
  }
  return [...parts, tex.slice(done), "\n"];
}

function listed({ severity, message, hint, start, end }: Diagnostic): HTMLElement {
  const lines = input.value.slice(0, start).split("\n");
  const place = make("button", "", `${String(lines.length)}:${String((lines.at(-1)?.length ?? 0) + 1)}`);
  place.addEventListener("click", () => {
    input.focus();
    input.setSelectionRange(start, end);
  });
  return make("li", severity, place, ` ${severity}: ${message}`, hint === undefined ? "" : ` (${hint})`);
}

function update(): void {
  const { mathml, diagnostics } = compile(input.value, { display: display.checked });
  const math = document.adoptNode(new DOMParser().parseFromString(mathml, "application/xml").documentElement);
  formula.replaceChildren(math);
  groups.replaceChildren(box(math));
  marks.replaceChildren(...marked(input.value, diagnostics));
  faults.replaceChildren(...diagnostics.map(listed));
  markup.textContent = mathml;
  status.textContent = "";
}

async function savePdf(): Promise<void> {
  status.textContent = "Fetching the fonts…";
  const { toPDF } = await import("./print.browser.js");
  const messages: string[] = [];
  const onDiagnostic = ({ message }: Diagnostic): void => void messages.push(message);
  const pdf = toPDF(input.value, { display: display.checked, onDiagnostic });
  const href = URL.createObjectURL(new Blob([pdf], { type: "application/pdf" }));
  Object.assign(document.createElement("a"), { href, download: "formula.pdf" }).click();
  setTimeout(() => {
    URL.revokeObjectURL(href);
  }, 60_000);
  status.textContent = messages.join("; ");
}

download.addEventListener("click", () => {
  savePdf().catch((error: unknown) => (status.textContent = `No PDF: ${String(error)}`));
});
for (const control of [input, display]) {
  control.addEventListener("input", update);
}
// The address keeps the formula, so that it can be sent to someone.
input.addEventListener("change", () => {
  history.replaceState(null, "", `#${new URLSearchParams({ tex: input.value }).toString()}`);
});
input.value = new URLSearchParams(location.hash.slice(1)).get("tex") ?? input.value;
update();

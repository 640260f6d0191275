/** Elements are built node by node, never from markup, so that a name from a spec or a file stays text. */
import type { Context } from "../commands";
import { parseNumber } from "../model/numbers";

type Attributes = Readonly<Record<string, string | number>>;
export type Child = Node | string | undefined | false;

/** A piece of the page that follows the session. */
export interface Part {
  readonly element: HTMLElement;
  update(context: Context): void;
  focus?(): void;
}

/** Runs something that the user asked for, then draws and saves. */
export type Act = (action: (context: Context) => void) => void;

export function fill<E extends Element>(element: E, ...children: Child[]): E {
  element.replaceChildren(...children.filter((child): child is Node | string => Boolean(child)));
  return element;
}

function build<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  return fill(element, ...children);
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return build(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** A box for a number. `take` is called on Enter, and says whether the number will do. */
export function numberBox(label: string, take: (value: number) => boolean): HTMLInputElement {
  const box = html("input", { type: "text", inputmode: "decimal", spellcheck: "false", "aria-label": label });
  box.addEventListener("keydown", ({ key }) => {
    if (key !== "Enter") return;
    const value = parseNumber(box.value);
    box.ariaInvalid = String(value === undefined || !take(value));
  });
  box.addEventListener("focus", () => box.select());
  for (const type of ["input", "blur"]) box.addEventListener(type, () => (box.ariaInvalid = null));
  return box;
}

/** Leaves a box alone while the user types in it. */
export function showInBox(box: HTMLInputElement, text: string): void {
  if (document.activeElement !== box) box.value = text;
}

export function button(title: string, onClick: (event: MouseEvent) => void, ...children: Child[]): HTMLButtonElement {
  const element = html("button", { type: "button", title }, ...children);
  element.addEventListener("click", onClick);
  return element;
}

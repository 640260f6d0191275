/** Offers to name the picked face or to set its size, and then asks for the name or the size. */
import type { FaceEntry } from "../../../server/src/protocol";
import { draftEntry } from "../commands";
import { memo } from "../model/memo";
import { formatNumber, parseNumber, roundLength } from "../model/numbers";
import type { FaceDraft } from "../model/session";
import { button, fill, html, type Act, type Part } from "./dom";

const NAME = /^[\p{L}_][\p{L}\p{M}\d_]*$/u;

function entryOf({ wanted, choices, choice }: FaceDraft, typed: string): FaceEntry | undefined {
  const selector = choices?.at(choice)?.text;
  if (selector === undefined) return undefined;
  if (wanted === "name") return NAME.test(typed) ? { selector, name: typed.normalize() } : undefined;
  const size = parseNumber(typed);
  return size !== undefined && size > 0 ? { selector, size } : undefined;
}

export function faceCard(act: Act): Part {
  let draft: FaceDraft | undefined;
  /** Whether Enter came before the selectors did. */
  let waiting = false;

  const group = html("b");
  const ask = (wanted: "name" | "size", title: string, label: string): HTMLElement =>
    button(title, () => act((context) => draftEntry(context, wanted)), label);
  const offer = html(
    "div",
    {},
    html("span", {}, "Face in ", group),
    ask("name", "Name this face (D)", "Name…"),
    ask("size", "Set the size of elements on this face (Q)", "Size…"),
  );

  const caption = html("span");
  const box = html("input", { type: "text", spellcheck: "false" });
  const selectors = html("select", { "aria-label": "Selector", title: "The selector that is written" });
  const form = html(
    "div",
    {},
    html("label", {}, caption, box),
    selectors,
    button("Write it into the spec (Enter)", write, "Write"),
  );
  const element = html(
    "div",
    { id: "face", class: "card", role: "group", "aria-label": "The picked face" },
    offer,
    form,
  );

  function write(): void {
    waiting = !draft?.choices;
    if (!draft || waiting) return;
    const entry = entryOf(draft, box.value.trim());
    box.ariaInvalid = String(!entry);
    if (!entry) return box.focus();
    act(({ session, post, focusOn }) => {
      post({ type: "addEntry", entry });
      session.unmark();
      session.choose({ colour: "name" in entry ? "boundary" : "size" });
      focusOn("picture");
    });
  }

  for (const control of [box, selectors] as HTMLElement[]) {
    control.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      write();
    });
  }
  form.addEventListener("keydown", ({ key }) => {
    if (key === "Escape") act(({ session }) => session.changeDraft({ wanted: undefined }));
  });
  box.addEventListener("input", () => (box.ariaInvalid = null));
  selectors.addEventListener("change", () =>
    act(({ session }) => session.changeDraft({ choice: selectors.selectedIndex })),
  );

  const list = memo((choices: FaceDraft["choices"]) => {
    const labels =
      choices?.map(({ text, faces }) => (faces.length > 1 ? `${text}: ${faces.length} faces` : text)) ?? [];
    if (labels.length === 0) labels.push(choices ? "Solve again first" : "…");
    return fill(selectors, ...labels.map((label) => html("option", {}, label)));
  });

  return {
    element,
    focus() {
      waiting = false;
      box.ariaInvalid = null;
      box.value = draft?.wanted === "size" ? formatNumber(roundLength(draft.size / 2)) : "";
      box.focus();
      box.select();
    },
    update({ frame, session }) {
      draft = session.source === "spec" ? frame.draft : undefined;
      element.hidden = !draft;
      if (!draft) return;
      [offer.hidden, form.hidden] = [draft.wanted !== undefined, draft.wanted === undefined];
      group.textContent = draft.group;
      caption.textContent = draft.wanted === "size" ? "Size" : "Name";
      list(draft.choices).selectedIndex = draft.choice;
      if (waiting && draft.wanted && draft.choices) {
        waiting = false;
        queueMicrotask(write);
      }
    },
  };
}

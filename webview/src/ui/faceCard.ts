/** Offers to name the picked face, to set its size or to add layers to it, and then asks for what that needs. */
import type { FaceEntry } from "../../../server/src/protocol";
import { draftEntry } from "../commands";
import { memo } from "../model/memo";
import { formatNumber, parseNumber, roundLength } from "../model/numbers";
import type { FaceDraft } from "../model/session";
import { button, fill, html, type Act, type Part } from "./dom";

const NAME = /^[\p{L}_][\p{L}\p{M}\d_]*$/u;

const CAPTIONS = { name: "Name", size: "Size", layers: "First height" };
/** What the form starts with. The lengths are shares of the picked element's size, and such layers fill half of it. */
const [SIZE_SHARE, FIRST_SHARE, LAYER_COUNT] = [1 / 2, 1 / 32, 8];

function countOf(typed: string): number | undefined {
  const count = parseNumber(typed);
  return count !== undefined && Number.isInteger(count) && count > 0 ? count : undefined;
}

function entryOf({ wanted, choices, choice }: FaceDraft, typed: string, count: number): FaceEntry | undefined {
  const selector = choices?.at(choice)?.text;
  if (selector === undefined) return undefined;
  if (wanted === "name") return NAME.test(typed) ? { selector, name: typed.normalize() } : undefined;
  const length = parseNumber(typed);
  if (length === undefined || !(length > 0)) return undefined;
  return wanted === "size" ? { selector, size: length } : { selector, first: length, count };
}

export function faceCard(act: Act): Part {
  let draft: FaceDraft | undefined;
  /** Whether Enter came before the selectors did. */
  let waiting = false;

  const group = html("b");
  const ask = (wanted: FaceDraft["wanted"], title: string, label: string): HTMLElement =>
    button(title, () => act((context) => draftEntry(context, wanted)), label);
  const offer = html(
    "div",
    {},
    html("span", {}, "Face in ", group),
    ask("name", "Name this face (D)", "Name…"),
    ask("size", "Set the size of elements on this face (Q)", "Size…"),
    ask("layers", "Add boundary layers to this face (Shift+Q)", "Layers…"),
  );

  const caption = html("span");
  const box = html("input", { type: "text", spellcheck: "false" });
  const countBox = html("input", { type: "text", inputmode: "numeric", class: "count" });
  const counting = html("label", {}, "Count", countBox);
  const selectors = html("select", { "aria-label": "Selector", title: "The selector that is written" });
  const form = html(
    "div",
    {},
    html("label", {}, caption, box),
    counting,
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
    const count = countOf(countBox.value);
    countBox.ariaInvalid = String(!count);
    if (!count) return countBox.focus();
    // The draft follows the list only with the next frame.
    const entry = entryOf({ ...draft, choice: selectors.selectedIndex }, box.value.trim(), count);
    box.ariaInvalid = String(!entry);
    if (!entry) return box.focus();
    act(({ session, post, focusOn }) => {
      post({ type: "addEntry", entry });
      session.unmark();
      session.choose({ colour: "name" in entry ? "boundary" : "size" });
      focusOn("picture");
    });
  }

  for (const control of [box, countBox, selectors] as HTMLElement[]) {
    control.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      write();
    });
  }
  form.addEventListener("keydown", ({ key }) => {
    if (key === "Escape") act(({ session }) => session.changeDraft({ wanted: undefined }));
  });
  for (const input of [box, countBox]) input.addEventListener("input", () => (input.ariaInvalid = null));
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
      box.ariaInvalid = countBox.ariaInvalid = null;
      const share = draft?.wanted === "size" ? SIZE_SHARE : FIRST_SHARE;
      box.value = draft && draft.wanted !== "name" ? formatNumber(roundLength(share * draft.size)) : "";
      countBox.value = String(LAYER_COUNT);
      box.focus();
      box.select();
    },
    update({ frame, session }) {
      draft = session.source === "spec" ? frame.draft : undefined;
      element.hidden = !draft;
      if (!draft) return;
      [offer.hidden, form.hidden] = [draft.wanted !== undefined, draft.wanted === undefined];
      group.textContent = draft.group;
      caption.textContent = CAPTIONS[draft.wanted ?? "name"];
      counting.hidden = draft.wanted !== "layers";
      list(draft.choices).selectedIndex = draft.choice;
      if (waiting && draft.wanted && draft.choices) {
        waiting = false;
        queueMicrotask(write);
      }
    },
  };
}

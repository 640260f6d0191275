import { goToElement } from "../model/navigation";
import { formatCount } from "../model/numbers";
import { html, numberBox, type Act, type Part } from "./dom";

/** Asks for an element's number. It is open only while it has the focus. */
export function elementBox(act: Act): Part {
  let count = 0;
  const box = numberBox("Element number", (number) => {
    if (!Number.isInteger(number) || number < 1 || number > count) return false;
    act(({ session, frame, focusOn }) => {
      goToElement(session, frame, { element: number - 1 });
      focusOn("picture");
    });
    return true;
  });
  // Here a comma separates thousands, as it does in the count beside the box.
  box.addEventListener("input", () => (box.value = box.value.replaceAll(",", "")));
  const range = html("small");
  const element = html("label", { id: "goto", class: "card", hidden: "" }, "Go to element", box, range);
  box.addEventListener("blur", () => (element.hidden = true));
  return {
    element,
    focus() {
      element.hidden = false;
      box.focus();
    },
    update({ frame }) {
      count = frame.mesh.count;
      range.textContent = `1 to ${formatCount(count)}`;
    },
  };
}

import { COMMANDS, keyLabels } from "../commands";
import { html, type Part } from "./dom";

const MOUSE = [
  ["Drag", "Pan; in 3D orbit, and pan with Shift or the right button"],
  ["Wheel", "Zoom at the pointer"],
  ["Click", "Pick a point to orbit about, and select a fitted facet's shape in the text"],
];

export function keyList(): Part {
  const row = (keys: readonly string[], title: string): HTMLElement =>
    html("div", {}, html("dt", {}, ...keys.map((key) => html("kbd", {}, key))), html("dd", {}, title));
  const mouse = MOUSE.map(([gesture, title]) => row([gesture], title));
  const rows = COMMANDS.map((command) => row(keyLabels(command), command.title));
  const list = html(
    "dl",
    {},
    ...mouse,
    ...rows,
    row(["Esc"], "Close this list; clear the marks; go back to the picture"),
  );
  return {
    element: html(
      "aside",
      { id: "keys", class: "card", "aria-label": "Keys and mouse", tabindex: -1, hidden: "" },
      list,
    ),
    update(context) {
      COMMANDS.forEach((command, i) => (rows[i].hidden = !(command.available?.(context) ?? true)));
    },
  };
}

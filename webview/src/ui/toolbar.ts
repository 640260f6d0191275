import { COMMANDS, keyLabels } from "../commands";
import { COLOUR_TITLES } from "../model/colours";
import { COLOUR_MODES } from "../model/view";
import { button, html, type Act, type Part } from "./dom";
import { icon } from "./icons";

export function toolbar(act: Act, cut: Part): Part {
  const colour = html(
    "select",
    { id: "colour", title: `Colour by (1 – ${COLOUR_MODES.length})`, "aria-label": "Colour by" },
    ...COLOUR_MODES.map((value) => html("option", { value }, COLOUR_TITLES[value])),
  );
  colour.addEventListener("change", () =>
    act(({ session }) => session.choose({ colour: COLOUR_MODES[colour.selectedIndex] })),
  );
  const buttons = COMMANDS.flatMap((command) => {
    if (!command.button) return [];
    const { label, group } = command.button;
    const element = button(
      `${command.title} (${keyLabels(command)[0]})`,
      ({ shiftKey }) => act((context) => command.run(context, 0, shiftKey)),
      icon(command.button.icon),
      label && html("span", { class: "label" }, label),
    );
    element.ariaLabel = command.title;
    return [{ command, group, element }];
  });
  const groups = [...new Set(buttons.map(({ group }) => group))].map((name) =>
    html(
      "div",
      { class: `group ${name}` },
      ...buttons.filter(({ group }) => group === name).map(({ element }) => element),
    ),
  );
  return {
    element: html("header", { role: "toolbar" }, colour, ...groups, cut.element),
    update(context) {
      colour.value = context.frame.view.colour;
      for (const { command, element } of buttons) {
        element.hidden = !(command.available?.(context) ?? true);
        if (command.pressed) element.ariaPressed = String(command.pressed(context));
      }
    },
  };
}

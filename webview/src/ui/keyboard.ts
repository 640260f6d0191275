/** Sends each key to its command, unless the control that has the focus needs that key itself. */
import { COMMANDS } from "../commands";
import type { Act } from "./dom";

function needsKey(target: EventTarget | null, key: string): boolean {
  if (!(target instanceof Element)) return false;
  if (target.matches("[type=text]")) return true;
  if (key === "Enter") return target.matches("button, input, select");
  return key.length > 1 && target.matches("select, [type=range], #keys");
}

export function watchKeys(act: Act, onEscape: () => void): void {
  addEventListener("keydown", (event) => {
    if (event.defaultPrevented) return;
    if (event.metaKey || ((event.ctrlKey || event.altKey) && !event.getModifierState("AltGraph"))) return;
    if (event.key === "Escape") {
      onEscape();
      return act(({ session, focusOn }) => {
        // The first Escape only leaves a control.
        if (!(event.target instanceof Element && event.target.matches("button, input, select"))) {
          session.unmark();
          session.ruler = undefined;
          session.aiming = false;
        }
        focusOn("picture");
      });
    }
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    const command = COMMANDS.find(({ keys }) => keys.includes(key));
    if (!command || needsKey(event.target, key)) return;
    event.preventDefault();
    act((context) => {
      if (command.available?.(context) ?? true) command.run(context, command.keys.indexOf(key), event.shiftKey);
    });
  });
}

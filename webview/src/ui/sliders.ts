/** A slider for each numeric `let`. The mesh follows a move, and the text changes when the slider is let go. */
import type { Slider } from "../../../server/src/protocol";
import { nearestStop, stopsOf, valueText } from "../model/stops";
import { fill, html, numberBox, showInBox, type Act, type Part } from "./dom";

interface Row {
  readonly element: HTMLElement;
  show(slider: Slider): void;
}

function row(act: Act, first: Slider): Row {
  const { name } = first;
  let slider = first;
  let stops = stopsOf(first);
  /** The value on show, which is ahead of the text's from the start of a move until the text has been written. */
  let value = first.value;
  let moving = false;
  /** Whether a key is down. All that it does until it comes up is one edit. */
  let held = false;
  let abandoned = false;

  const track = html("input", { type: "range", min: 0, step: 1, "aria-label": name });
  const box = numberBox(`Value of ${name}`, (typed) => {
    if (slider.whole && !Number.isInteger(typed)) return false;
    value = typed;
    tell("release");
    return true;
  });
  const unit = html("small");

  function tell(type: "slide" | "release" | "revert"): void {
    moving = type === "slide";
    act(({ session, frame, post }) => {
      session.heldCamera = moving ? frame.camera : undefined;
      post(type === "revert" ? { type } : { type, name, value: valueText(value) + slider.unit });
    });
  }
  const letGo = (): void => {
    held = abandoned = false;
    if (moving) tell("release");
  };

  track.addEventListener("input", () => {
    if (abandoned) return place();
    value = stops[track.valueAsNumber];
    tell("slide");
  });
  track.addEventListener("change", () => held || letGo());
  track.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return void (held = true);
    if (!moving) return;
    event.preventDefault();
    [value, abandoned] = [slider.value, true];
    tell("revert");
  });
  track.addEventListener("keyup", ({ key }) => key === "Escape" || letGo());
  for (const type of ["pointerup", "pointercancel", "blur"]) track.addEventListener(type, letGo);
  box.addEventListener("blur", () => (box.value = valueText(value)));

  function place(): void {
    track.max = String(stops.length - 1);
    track.valueAsNumber = nearestStop(stops, value);
    track.ariaValueText = valueText(value) + slider.unit;
    track.title = `${valueText(stops[0] ?? value)} to ${valueText(stops.at(-1) ?? value)}`;
    unit.textContent = slider.unit;
    showInBox(box, valueText(value));
  }

  return {
    element: html("div", {}, html("span", { class: "name", title: name }, name), track, box, unit),
    show(given) {
      if (given !== slider && !moving) {
        // A default range stays while the value is well within it, so that the thumb rests where it was let go.
        const stays = !given.range && !slider.range && given.whole === slider.whole && given.unit === slider.unit;
        if (!stays || !stops.slice(1, -1).includes(given.value)) stops = stopsOf(given);
        [slider, value] = [given, given.value];
      }
      place();
    },
  };
}

export function sliders(act: Act): Part {
  const element = html("section", { id: "sliders", "aria-label": "Sliders" });
  let rows = new Map<string, Row>();
  return {
    element,
    focus: () => element.querySelector("input")?.focus(),
    update({ session: { sliders, view } }) {
      element.hidden = !view.sliders || sliders.length === 0;
      if (sliders.map(({ name }) => name).join() !== [...rows.keys()].join()) {
        rows = new Map(sliders.map((slider) => [slider.name, rows.get(slider.name) ?? row(act, slider)]));
        fill(element, ...[...rows.values()].map((each) => each.element));
      }
      for (const slider of sliders) rows.get(slider.name)!.show(slider);
    },
  };
}

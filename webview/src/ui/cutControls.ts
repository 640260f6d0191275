import { axesOf } from "../model/camera";
import { cutAt, cutCoordinate, hasCore } from "../model/cut";
import { formatCoordinate } from "../model/numbers";
import type { Cut } from "../model/view";
import { button, html, numberBox, showInBox, type Act, type Part } from "./dom";
import { icon } from "./icons";

export function cutControls(act: Act): Part {
  const change = (to: (cut: Cut) => Partial<Cut>): void =>
    act(({ session, frame: { cut } }) => session.choose({ cut: { ...cut, ...to(cut) } }));
  const axes = [..."xyz"].map((name, axis) =>
    button(
      `Cut across ${name}`,
      () =>
        act(({ session, frame: { cut, camera, pivot, bounds } }) => {
          // The open side faces the eye, and the plane still passes through what the user is looking at.
          const turned = { ...cut, axis, keepAbove: axesOf(camera)[2][axis] < 0 };
          session.choose({ cut: axis === cut.axis ? turned : cutAt(turned, pivot[axis], bounds) });
        }),
      name,
    ),
  );
  for (const each of axes) each.ariaLabel = each.title;
  const slider = html("input", { type: "range", min: 0, max: 1, step: 0.005, "aria-label": "Place of the cut" });
  slider.addEventListener("input", () => change(() => ({ at: slider.valueAsNumber })));
  const place = numberBox("Coordinate of the cut", (coordinate) => {
    act(({ session, frame: { cut, bounds }, focusOn }) => {
      session.choose({ cut: cutAt(cut, coordinate, bounds) });
      focusOn("picture");
    });
    return true;
  });
  place.title = "Type the place of the cut (T)";
  const flip = button(
    "Keep the other side",
    () => change(({ keepAbove }) => ({ keepAbove: !keepAbove })),
    icon("flip"),
  );
  const core = button(
    "Leave the inner region whole (I)",
    () => change(({ spareCore }) => ({ spareCore: !spareCore })),
    icon("core"),
  );
  const element = html("div", { id: "cut" }, ...axes, slider, place, flip, core);
  return {
    element,
    focus: () => place.focus(),
    update({ frame: { cut, mesh, bounds, camera } }) {
      element.hidden = !cut.on || mesh.dimension === 2;
      axes.forEach((each, axis) => (each.ariaPressed = String(axis === cut.axis)));
      slider.valueAsNumber = cut.at;
      core.hidden = !hasCore(mesh);
      core.ariaPressed = String(cut.spareCore);
      const width = Math.min(camera.span, bounds.max[cut.axis] - bounds.min[cut.axis]);
      const text = formatCoordinate(cutCoordinate(cut, bounds), width / 2000);
      slider.ariaValueText = text;
      showInBox(place, text);
    },
  };
}

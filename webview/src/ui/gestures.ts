/** Mouse, pen and touch on the canvas. */
import { atDepthOf, orbited, panned, pointUnder, zoomed } from "../model/camera";
import { diagonal, middle } from "../model/vector";
import type { Act } from "./dom";

type Place = readonly [number, number];

/** A press that moves further, in pixels, is a drag. */
const CLICK_SLACK = 4;
/** A view that spans less than this share of the mesh orbits about what it was zoomed in on. */
const CLOSE = 0.4;

export function watchGestures(
  canvas: HTMLElement,
  act: Act,
  on: { hover(place: Place | undefined): void; click(place: Place): void },
): void {
  const pressed = new Map<number, Place>();
  let travel = 0;
  const placeOf = (event: MouseEvent): Place => {
    const { left, top } = canvas.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };
  const zoom = (factor: number, place: Place): void =>
    act(({ session, frame, hitAt }) => {
      const { mesh, viewport, bounds } = frame;
      const camera = zoomed(frame.camera, factor, pointUnder(frame.camera, viewport, ...place), bounds);
      const close = camera.span < CLOSE * diagonal(bounds);
      const depth = mesh.dimension === 2 ? undefined : close ? hitAt(...place)?.point : middle(bounds);
      session.aim(frame, depth ? atDepthOf(camera, depth) : camera);
    });
  const drag = (dx: number, dy: number, pan: boolean): void =>
    act(({ session, frame }) =>
      session.aim(
        frame,
        pan || frame.mesh.dimension === 2
          ? panned(frame.camera, frame.viewport, dx, dy)
          : orbited(frame.camera, dx, dy, frame.pivot),
      ),
    );

  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, placeOf(event));
    travel = pressed.size > 1 ? Infinity : 0;
  });
  canvas.addEventListener("pointermove", (event) => {
    const [from, to] = [pressed.get(event.pointerId), placeOf(event)];
    if (!from) return on.hover(to);
    const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    travel = Math.max(travel, Math.hypot(dx, dy));
    if (travel < CLICK_SLACK) return;
    pressed.set(event.pointerId, to);
    on.hover(undefined);
    const other = [...pressed.values()].find((place) => place !== to);
    if (!other) return drag(dx, dy, event.shiftKey || event.buttons !== 1);
    const apart = ([x, y]: Place): number => Math.max(1, Math.hypot(x - other[0], y - other[1]));
    drag(dx / 2, dy / 2, true);
    zoom(apart(to) / apart(from), [(to[0] + other[0]) / 2, (to[1] + other[1]) / 2]);
  });
  canvas.addEventListener("pointerup", (event) => {
    if (pressed.delete(event.pointerId) && travel < CLICK_SLACK && event.button === 0) on.click(placeOf(event));
  });
  canvas.addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
  canvas.addEventListener("pointerleave", () => on.hover(undefined));
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      on.hover(undefined);
      // A pinch on a touchpad comes as small steps with Ctrl.
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30) * (event.ctrlKey ? 4 : 1);
      zoom(Math.exp(-pixels / 400), placeOf(event));
    },
    { passive: false },
  );
}

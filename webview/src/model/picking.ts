/** What a click on the mesh does, or Enter at the crosshair. */
import type { Point } from "../../../server/src/protocol";
import { pixelSize } from "./camera";
import type { Frame, Hit, Session } from "./session";
import { distance } from "./vector";

/** How far a pick snaps, in pixels. The keys move the crosshair in coarse steps, so it needs the longer reach. */
export const REACH = { pointer: 7, keys: 26 };

/** The nearest node of the element that was hit, if one is within reach: those on the surface lie exactly on it. */
function snapped({ mesh, camera, viewport }: Frame, { element, point }: Hit, pixels: number): Point {
  let [best, reach] = [point, pixels * pixelSize(camera, viewport)];
  for (let i = mesh.nodeStart[element]; i < mesh.nodeStart[element + 1]; i++) {
    const node = mesh.node(i);
    if (distance(node, point) < reach) [best, reach] = [node, distance(node, point)];
  }
  return best;
}

/** Sets an end of the ruler, if that is on, and otherwise the face to name and the point that the camera orbits about. */
export function pick(session: Session, frame: Frame, hit: Hit | undefined, by: keyof typeof REACH): void {
  const { ruler } = session;
  if (ruler) {
    if (hit) session.ruler = [...(ruler.length === 1 ? ruler : []), snapped(frame, hit, REACH[by])];
    return;
  }
  session.unmark();
  // The keys cannot hover, so their pick also describes the element.
  if (hit && by === "keys") session.mark(frame, { element: hit.element, face: hit.face });
  if (hit?.face?.pick) {
    const { groupNames, sizes } = frame.mesh;
    session.pickFace(frame, {
      pick: hit.face.pick,
      group: groupNames[hit.face.group],
      size: sizes[hit.element],
      choice: 0,
    });
  }
  if (frame.mesh.dimension === 3) session.picked = hit?.point;
}

/** Spends what is left of the tolerance on the worst elements, by making them straight again. */
import type { Mesh } from "../mesh/mesh";
import { elementQuality } from "../mesh/quality";
import { widen } from "../mesh/topology";
import { fittedFaces } from "../model/entities";
import { straighten } from "./curvedFit";
import type { Fitting } from "./fitting";

/** An element is worth that below this quality, if curving took more than this share of what it had. */
const [POOR, LOST] = [0.15, 0.3];
const MOST_TRIES = 3;

/** `fits` says whether a facet of a mesh is within the tolerance. */
export function eased(fitting: Fitting, linear: Fitting, fits: (mesh: Mesh, face: number) => boolean): Fitting {
  const { mesh } = fitting;
  const qualityOf = (own: Mesh, e: number): number => elementQuality(own, e, own.orders[e] + 1);
  const chosen = mesh.orders.map((order, e) =>
    Number(order > 1 && qualityOf(mesh, e) < Math.min(POOR, (1 - LOST) * qualityOf(linear.mesh, e))),
  );
  for (let tries = 0; tries < MOST_TRIES && chosen.includes(1); tries++) {
    const straight = straighten(mesh, chosen, linear.leastOrders);
    if (!straight) break;
    const changed = widen(mesh, straight.straight, 1);
    const spoiled = changed.map((flag, e) =>
      Number(flag === 1 && qualityOf(straight.mesh, e) < Math.min(POOR, (1 - LOST) * qualityOf(mesh, e))),
    );
    for (const f of fittedFaces(fitting)) {
      const { element } = mesh.faces[f];
      if (changed[element] && !fits(straight.mesh, f) && fits(mesh, f)) spoiled[element] = 1;
    }
    if (!spoiled.includes(1)) return { ...fitting, mesh: straight.mesh };
    widen(mesh, spoiled, 1).forEach((near, e) => near && (chosen[e] = 0));
  }
  return fitting;
}

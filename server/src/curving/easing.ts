/** Spends what is left of the tolerance on the worst elements, by making them straight again, or straighter. */
import type { Mesh } from "../mesh/mesh";
import { elementIsValid, elementQuality, roughQualities, VALIDITY_FLOOR } from "../mesh/quality";
import { changeOrders, Space } from "../mesh/space";
import { widen } from "../mesh/topology";
import { fittedFaces } from "../model/entities";
import { atLeastOrders, straighten } from "./curvedFit";
import type { Fitting } from "./fitting";

/** An element is worth that below this quality, if curving took more than this share of what it had. */
const [POOR, LOST] = [0.15, 0.3];
const MOST_TRIES = 3;
/** The shares of its bend that an element gives up, in turn, where it cannot give up all of it. */
const SHARES = [0.5, 0.25];

/** A mesh in which the chosen elements are less bent, and the elements that were treated so. */
type Unbending = (mesh: Mesh, chosen: Uint8Array) => { mesh: Mesh; straight: Uint8Array } | undefined;

/** Moves the chosen elements' nodes by a share of the way to where they would be at their least orders. */
function partly(share: number, leastOrders: Uint8Array): Unbending {
  return (mesh, chosen) => {
    const lowered = atLeastOrders(mesh, chosen, leastOrders);
    const space = new Space(mesh);
    const goal = new Space(changeOrders(lowered, mesh.orders)).positions();
    return { mesh: space.meshAt(space.positions().map((x, i) => x + share * (goal[i] - x))), straight: chosen.slice() };
  };
}

/** `isFree` says whether an element may be chosen, and `fits` whether a facet of a mesh is within the tolerance. */
export function eased(
  fitting: Fitting,
  linear: Fitting,
  isFree: (element: number) => boolean,
  fits: (mesh: Mesh, face: number) => boolean,
): Fitting {
  const qualityOf = (own: Mesh, e: number): number => elementQuality(own, e, own.orders[e] + 1);
  const isSpoiled = (after: Mesh, before: Mesh, e: number): boolean =>
    qualityOf(after, e) < Math.min(POOR, (1 - LOST) * qualityOf(before, e));
  const ease = (mesh: Mesh, chosen: Uint8Array, unbend: Unbending): Mesh => {
    for (let tries = 0; tries < MOST_TRIES && chosen.includes(1); tries++) {
      const unbent = unbend(mesh, chosen);
      if (!unbent) break;
      const changed = widen(mesh, unbent.straight, 1);
      const losesProof = (e: number): boolean =>
        !elementIsValid(unbent.mesh, e, elementIsValid(mesh, e, VALIDITY_FLOOR) ? VALIDITY_FLOOR : 0);
      const spoiled = changed.map((flag, e) =>
        Number(flag === 1 && (isSpoiled(unbent.mesh, mesh, e) || losesProof(e))),
      );
      for (const f of fittedFaces(fitting)) {
        const { element } = mesh.faces[f];
        if (changed[element] && !fits(unbent.mesh, f) && fits(mesh, f)) spoiled[element] = 1;
      }
      if (!spoiled.includes(1)) return unbent.mesh;
      widen(mesh, spoiled, 1).forEach((near, e) => near && (chosen[e] = 0));
    }
    return mesh;
  };
  const wholly: Unbending = (mesh, chosen) => straighten(mesh, chosen, linear.leastOrders);
  let { mesh } = fitting;
  const qualities = roughQualities(mesh);
  let poor = mesh.orders.map((order, e) => Number(order > 1 && qualities[e] < POOR && isFree(e)));
  for (const unbend of [wholly, ...SHARES.map((share) => partly(share, linear.leastOrders))]) {
    poor = poor.map((flag, e) => Number(flag === 1 && isSpoiled(mesh, linear.mesh, e)));
    if (poor.includes(1)) mesh = ease(mesh, poor.slice(), unbend);
  }
  return { ...fitting, mesh };
}

import { unitNormal } from "../geometry/projection";
import type { LevelSet } from "../geometry/shape";
import { curvedFacet, longestEdge, pointOf } from "../mesh/facets";
import type { Space } from "../mesh/space";
import { carriersAt, type Classified, isFlat, isJoint, type ModelFace } from "../model/entities";
import { type Freedom, freedomWithin } from "../numerics/freedom";
import type { NodeRules } from "../solver/penalty";
import type { FitContext } from "./fitting";
import { periodicSidesOf } from "./periodic";
import { nodesOfFace, unfittedNormals } from "./unfitted";

export interface SurfaceRules extends NodeRules {
  readonly fitted: ReadonlyMap<number, readonly LevelSet[]>;
  /** The nodes that `pin` holds. They are among the fixed ones. */
  readonly pinned: Uint8Array;
  /** The directions that unfitted boundaries forbid to each node on them. */
  readonly unfitted: ReadonlyMap<number, number[][]>;
}

/** The faces at a node that is on several, and the size of their facets there. */
interface Meeting {
  readonly faces: ModelFace[];
  size: number;
}

/** The surfaces that each node is fitted to, and what unfitted boundaries and `pin` allow it. */
export function nodeRules(
  { model, settings }: FitContext,
  space: Space,
  fittedTo: Classified["fittedTo"],
  x: Float64Array,
): SurfaceRules {
  const { mesh, numbering } = space;
  const d = mesh.dimension;
  const fitted = new Map<number, readonly LevelSet[]>();
  const alone = fittedTo.map((face) => (face ? [face.surface] : []));
  /** By node, 1 + the group of the first facet at it. */
  const groups = new Int32Array(numbering.trueCount);
  const meeting = new Map<number, Meeting>();
  for (const face of mesh.faces) {
    const modelFace = fittedTo[face.group];
    if (!modelFace) continue;
    for (const node of nodesOfFace(space, face)) {
      if (groups[node] === 0) fitted.set(node, alone[(groups[node] = face.group + 1) - 1]);
      const first = fittedTo[groups[node] - 1]!;
      if (first === modelFace) continue;
      const known: Meeting = meeting.get(node) ?? { faces: [first], size: 0 };
      if (known.faces.includes(modelFace)) continue;
      known.faces.push(modelFace);
      known.size = Math.max(known.size, longestEdge(curvedFacet(mesh, face)));
      meeting.set(node, known);
    }
  }
  const fixed = new Uint8Array(numbering.trueCount);
  for (const [node, { faces, size }] of meeting) {
    const most = node < mesh.vertexCount ? Infinity : isJoint(faces, pointOf(x, d, node)) ? 1 : 2;
    fitted.set(node, carriersAt(model, faces, pointOf(x, d, node), size).slice(0, most));
    // A joint's node that slid within its plane would leave the other face.
    if (most === 1 && faces.some(({ flat }) => flat)) fixed[node] = 1;
  }
  const sliding = new Map<number, Freedom>();
  const unfitted = unfittedNormals(space, fittedTo);
  const freedoms = new Map<string, Freedom>();
  for (const [node, normals] of unfitted) {
    const key = normals.join();
    if (!freedoms.has(key)) freedoms.set(key, freedomWithin(normals, d));
    const freedom = freedoms.get(key)!;
    // A fitted node slides in its side even where the boundary is fixed, or it could never reach the surface.
    if (freedom.length === 0 || (settings.boundary === "fixed" && !fitted.has(node))) fixed[node] = 1;
    else sliding.set(node, freedom);
  }
  for (const side of periodicSidesOf(model, mesh).sides()) for (const node of nodesOfFace(space, side)) fixed[node] = 1;
  const pinned = new Uint8Array(fixed.length);
  for (let node = 0; settings.pin && node < fixed.length; node++) {
    if (settings.pin.value(x[d * node], x[d * node + 1], d === 3 ? x[d * node + 2] : 0) <= 0)
      fixed[node] = pinned[node] = 1;
  }
  return { fixed, pinned, sliding, fitted, unfitted };
}

/** The rules with each node's flat surfaces as bounds on its moves, in place of terms of the penalty. */
export function keptInPlanes(rules: SurfaceRules, x: Float64Array, dimension: number): SurfaceRules {
  const [fixed, sliding] = [rules.fixed.slice(), new Map(rules.sliding)];
  const fitted = new Map<number, LevelSet[]>();
  for (const [node, surfaces] of rules.fitted) {
    const normals = surfaces.filter(isFlat).map((plane) => unitNormal(plane, pointOf(x, dimension, node)));
    if (normals.length < surfaces.length)
      fitted.set(
        node,
        surfaces.filter((surface) => !isFlat(surface)),
      );
    if (normals.length === 0) continue;
    sliding.set(node, freedomWithin([...(rules.unfitted.get(node) ?? []), ...normals], dimension));
    if (sliding.get(node)!.length === 0) fixed[node] = 1;
  }
  return { ...rules, fixed, sliding, fitted };
}

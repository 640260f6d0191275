/** Gives each facet of a swept mesh its face of the model, or its side of the grid. */
import { project, unitNormal } from "../../geometry/projection";
import type { Origin } from "../../geometry/shape";
import { curvedFacet, longestEdge, middleNormal, middleOf } from "../../mesh/facets";
import type { Mesh, Side } from "../../mesh/mesh";
import { type Classified, faceOfPatch, type ModelFace, originOf } from "../../model/entities";
import type { Model } from "../../model/model";
import { append } from "../../numerics/lists";
import { once } from "../../numerics/once";
import { dot } from "../../numerics/vectors";

/** A facet that is wound out of the zone that it belongs to. */
export interface SweptFacet extends Side {
  /** Absent on a side of the grid. */
  readonly patch?: number;
  /** The same for all the facets of one piece of a face, which no line of the section and no level divides. */
  readonly piece: string;
}

/** Where primitives share a patch, each piece takes the name that most of its facets have. */
function originsOfPieces({ shape, patches }: Model, mesh: Mesh, facets: readonly SweptFacet[]): Map<string, Origin> {
  const votes = new Map<string, Origin[]>();
  for (const side of facets.filter(({ patch }) => patch !== undefined && patches[patch].sharers)) {
    const [facet, patch] = [curvedFacet(mesh, side), patches[side.patch!]];
    const foot = middleOf(facet);
    project(foot, [patch.surface], { reach: longestEdge(facet) });
    const origin = originOf(shape, patch, foot);
    if (origin) append(votes, side.piece, origin);
  }
  return new Map(
    [...votes].map(([piece, origins]) => {
      const count = once((name: string) => origins.filter((own) => own.name === name).length);
      return [piece, origins.reduce((p, q) => (count(q.name) > count(p.name) ? q : p))];
    }),
  );
}

export function classifySwept(model: Model, mesh: Mesh, facets: readonly SweptFacet[]): Classified {
  const faceGroups = [...model.start.mesh.faceGroups];
  const fittedTo: (ModelFace | undefined)[] = faceGroups.map(() => undefined);
  const [origins, known] = [originsOfPieces(model, mesh, facets), new Map<string, number>()];
  const groupOf = (side: SweptFacet): number => {
    const [facet, { patch }] = [curvedFacet(mesh, side), side];
    const normal = middleNormal(facet);
    if (patch === undefined) return model.start.grid!.sides.findIndex((own) => dot(own.normal, normal) > 0.9);
    const outward = Math.sign(dot(normal, unitNormal(model.patches[patch].surface, middleOf(facet))));
    const origin = origins.get(side.piece) ?? model.patches[patch].origin;
    const key = `${patch} ${outward} ${origin.name}`;
    if (!known.has(key)) {
      known.set(key, faceGroups.push({ name: "" }) - 1);
      fittedTo.push(faceOfPatch(model, patch, outward, origin));
    }
    return known.get(key)!;
  };
  const groups = new Map<string, number>();
  const faces = facets.map((side) => {
    if (!groups.has(side.piece)) groups.set(side.piece, groupOf(side));
    return { element: side.element, facet: side.facet, group: groups.get(side.piece)! };
  });
  return { mesh: { ...mesh, faces, faceGroups }, fittedTo };
}

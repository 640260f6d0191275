import { cellOf, type Face, type Mesh } from "./mesh";

const [UNSEEN, SHARED] = [-1, -2];

/** Where a mesh's face groups meet. */
export class Rims {
  /** By vertex, its one group. */
  private readonly groupAt: Int32Array;

  constructor(private readonly mesh: Pick<Mesh, "cells" | "vertexCount" | "vertices" | "vertexStart" | "faces">) {
    this.groupAt = new Int32Array(mesh.vertexCount).fill(UNSEEN);
    for (let f = 0; f < mesh.faces.length; f++) this.enter(mesh.faces[f]);
  }

  private enter({ element, facet, group }: Face): void {
    const { mesh, groupAt } = this;
    const own = cellOf(mesh, element).facets[facet];
    for (let k = 0; k < own.length; k++) {
      const v = mesh.vertices[mesh.vertexStart[element] + own[k]];
      groupAt[v] = groupAt[v] === UNSEEN || groupAt[v] === group ? group : SHARED;
    }
  }

  /** Whether a facet has a vertex that another group has too. */
  touch({ element, facet }: Face): boolean {
    const { mesh, groupAt } = this;
    const own = cellOf(mesh, element).facets[facet];
    for (let k = 0; k < own.length; k++)
      if (groupAt[mesh.vertices[mesh.vertexStart[element] + own[k]]] === SHARED) return true;
    return false;
  }
}

const known = new WeakMap<readonly Face[], { vertices: Int32Array; rims: Rims }>();

/** They are shared by all meshes that differ only in nodes or orders. */
export function rimsOf({ cells, vertexCount, vertices, vertexStart, faces }: Mesh): Rims {
  if (known.get(faces)?.vertices !== vertices)
    known.set(faces, { vertices, rims: new Rims({ cells, vertexCount, vertices, vertexStart, faces }) });
  return known.get(faces)!.rims;
}

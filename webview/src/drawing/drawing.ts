import type { Point } from "../../../server/src/protocol";
import type { Mesh } from "../model/mesh";

/** Line segments: x, y, z of both ends, and for each a number that says whose it is. */
export interface Lines {
  readonly ends: number[];
  readonly owners: number[];
}

/** Part of a mesh as triangles and lines. Coordinates are x, y, z relative to `origin`. */
export class Drawing {
  readonly positions: number[] = [];
  /** Empty in 2D. */
  readonly normals: number[] = [];
  /** For each position, its facet's slot; in 2D, its element's first slot. */
  readonly slots: number[] = [];
  readonly triangles: number[] = [];
  readonly edges: number[] = [];
  /** The facets that belong to a group, owned by their slots; in 3D, where an interface meets the cut. */
  readonly faces: Lines = { ends: [], owners: [] };

  constructor(readonly origin: Point) {}
}

/** The true and the constrained nodes of a drawing, as x, y, z. */
export type Nodes = readonly [number[], number[]];

/** The Bézier control points of one patch of an element, `dimension` coordinates each, relative to the mesh's centre. */
export function controlNet(mesh: Mesh, element: number, patch: number): Float64Array {
  const { dimension: d, nodes } = mesh;
  const { patches, toBezier } = mesh.kind(element);
  const { nodes: own, sides } = patches[patch];
  const matrix = toBezier[sides];
  const first = mesh.nodeStart[element];
  const net = new Float64Array(d * own.length);
  for (let a = 0; a < d; a++) {
    // The rows sum to 1, so offsets can stand in for the nodes and save digits.
    const base = nodes[d * (first + own[0]) + a];
    for (let i = 0; i < own.length; i++) {
      let offset = 0;
      for (let k = 1; k < own.length; k++)
        offset += matrix[i * own.length + k] * (nodes[d * (first + own[k]) + a] - base);
      net[d * i + a] = base + offset;
    }
  }
  return net;
}

/** Straight-sided meshes that are held by their vertices. The nodes take many times the room, and wait until they are asked for. */
import { CELLS } from "../fem/cells";
import { lattice } from "../fem/lattice";
import type { Mesh } from "./mesh";

const waiting = new WeakMap<Mesh, Float64Array>();

/** `points` has `dimension` coordinates for each vertex. */
export function straightMesh(connected: Omit<Mesh, "orders" | "nodeStart" | "nodes">, points: Float64Array): Mesh {
  let nodes: Float64Array | undefined;
  const mesh: Mesh = {
    ...connected,
    orders: new Uint8Array(connected.cells.length).fill(1),
    nodeStart: connected.vertexStart,
    get nodes() {
      if (nodes) return nodes;
      waiting.delete(mesh);
      return (nodes = straightNodes(connected, points));
    },
  };
  waiting.set(mesh, points);
  return mesh;
}

/** The same elements in other groups. */
export function regrouped(mesh: Mesh, groups: Pick<Mesh, "regions" | "regionGroups" | "faces" | "faceGroups">): Mesh {
  const { dimension, vertexCount, cells, vertexStart, vertices } = mesh;
  const points = waiting.get(mesh);
  return points
    ? straightMesh({ dimension, vertexCount, cells, vertexStart, vertices, ...groups }, points)
    : { ...mesh, ...groups };
}

/** The positions of the vertices of a mesh whose nodes have not been made. */
export function waitingPoints(mesh: Mesh): Float64Array | undefined {
  return waiting.get(mesh);
}

/** The nodes of elements of order 1. */
function straightNodes(
  { dimension: d, cells, vertices, vertexStart }: Pick<Mesh, "dimension" | "cells" | "vertices" | "vertexStart">,
  points: Float64Array,
): Float64Array {
  const nodes = new Float64Array(d * vertices.length);
  const cornersOf = CELLS.map((cell) => Int32Array.from(lattice(cell, 1).corners));
  for (let e = 0; e < cells.length; e++) {
    const corners = cornersOf[cells[e]];
    for (let k = 0, first = vertexStart[e]; k < corners.length; k++) {
      const to = d * (first + corners[k]);
      const from = d * vertices[first + k];
      nodes[to] = points[from];
      nodes[to + 1] = points[from + 1];
      if (d === 3) nodes[to + 2] = points[from + 2];
    }
  }
  return nodes;
}

/** 0, step, 2·step and so on, up to count·step. */
export function evenStarts(count: number, step: number): Int32Array {
  const start = new Int32Array(count + 1);
  for (let e = 0; e <= count; e++) start[e] = e * step;
  return start;
}

/** Data that files give about a geometry. Plain data, so it can cross threads. */
import type { Dimension } from "../fem/cells";
import type { Vector } from "../numerics/box";
import type { Mesh } from "./mesh";

/** A finite scalar on each element of a mesh. It may jump between elements. */
export interface MeshField {
  readonly kind: "mesh";
  /** Unlike other meshes, it may have hanging nodes. Coincident vertices are welded. */
  readonly mesh: Mesh;
  /** The field's own order on each element. 0, for one value an element, holds for all elements or for none. */
  readonly orders: Uint8Array;
  /** Element e has the values from `start[e]` up to `start[e + 1]`, at the nodes of `nodalBasis(cell, orders[e])`. */
  readonly start: Int32Array;
  readonly values: Float64Array;
}

/** Finite samples on a regular grid. Sample (i, j, k) lies at origin + i·steps[0] + j·steps[1] + k·steps[2]. */
export interface ImageField {
  readonly kind: "image";
  readonly dimension: Dimension;
  /** The number of samples along each of the `dimension` axes. */
  readonly counts: readonly number[];
  readonly origin: Vector;
  /** One for each axis. They are independent, and nearly always along x, y and z. */
  readonly steps: readonly Vector[];
  /** Whether the samples are the centres of voxels, so that the image reaches half a step beyond them. */
  readonly centred: boolean;
  /** i runs fastest. */
  readonly values: Float64Array;
}

export type Field = MeshField | ImageField;

/** Triangles as a surface file lists them: not welded, and wound either way. */
export interface TriangleSoup {
  /** Nine finite coordinates for each triangle. */
  readonly corners: Float64Array;
  /** Each named group holds the triangles from its first up to the next one's. A name may be "", or come again. */
  readonly groups?: readonly { readonly name: string; readonly first: number }[];
}

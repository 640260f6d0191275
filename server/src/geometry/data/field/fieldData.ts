import type { Box } from "../../../numerics/box";
import type { Mesh } from "../../../mesh/mesh";
import type { Piecewise } from "../piecewise";
import type { Solid } from "../solid/solid";

/** Where the data's region is no box, its boundary has features at this angle. */
export const EDGE_ANGLE = Math.PI / 6;

/** A field from a file, made negative inside. */
export interface FieldData extends Piecewise {
  /** The box around the data. */
  readonly box: Box;
  /** The region that the data covers, unless that is the whole box. */
  readonly region: Solid | undefined;
  survey(): Survey;
  display(): Mesh;
}

export interface Survey {
  /** The lowest and then the highest corner of a box around the inside. */
  readonly inside: Float64Array;
  /** A typical length of the gradient on the surface. */
  readonly slope: number;
  /** Whether the inside touches the boundary of the data. */
  readonly reachesEdge: boolean;
}

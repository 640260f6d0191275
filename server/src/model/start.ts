import type { Plane } from "../geometry/levelSets/plane";
import type { Mesh } from "../mesh/mesh";
import type { Box } from "../numerics/box";

/** The mesh that a solve starts from, and the room that it fills. Only the geometry within that room is meshed. */
export interface Start {
  readonly mesh: Mesh;
  readonly box: Box;
  /** The mean length of its edges. */
  readonly spacing: number;
  /** Whether a point is inside it, and not on its boundary. */
  holds(point: Float64Array): boolean;
  /** Present for a grid, and absent for a mesh from a file. */
  readonly grid?: {
    readonly sides: readonly Plane[];
    /** The same grid at twice the spacing, for elements that will be subdivided. */
    coarser(): Mesh;
  };
}

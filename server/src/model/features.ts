import type { SmoothLevelSet } from "../geometry/shape";

/** A point of the surface that the mesh must pass. */
export interface Sample {
  readonly point: Float64Array;
  /** One for a face, two for a crease, and as many as there are dimensions for a corner. */
  readonly patches: readonly number[];
  /** The radius of the cell that it stands for. */
  readonly radius: number;
  /** The radius of the tightest bend of its face or crease. */
  readonly bend: number;
}

/**
 * Two patches that are tangent along a curve do not say where that curve is, since they stay within rounding of each
 * other far to either side of it. A seam is a third surface that crosses both along the curve.
 */
export interface Seam {
  readonly surface: SmoothLevelSet;
  readonly patches: readonly [number, number];
}

/** What a search of the model finds. */
export interface Features {
  /** Every connected part of every face, crease and corner has at least one. */
  readonly samples: readonly Sample[];
  /** The points that need a vertex, each once however many surfaces meet or touch there. */
  readonly corners: readonly Float64Array[];
  /** Samples of the rims that imprints make on the surface. They only ask for sizes. */
  readonly rims: readonly Sample[];
  readonly seams: readonly Seam[];
  /** A place that the search had to leave unresolved, for the number of cells. */
  readonly unresolved?: Float64Array;
}

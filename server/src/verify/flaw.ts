/** A place where a mesh falls short of a promise. */
export interface Flaw {
  readonly kind:
    /** det J > 0 cannot be proved. */
    | "inverted"
    /** Elements do not fit together, or a boundary facet lies on nothing. */
    | "nonconforming"
    | "overlap"
    /** A facet of a periodic side has no exact copy on the other. */
    | "unpaired"
    /** A facet is too far from the surface. */
    | "inexact"
    /** The same, because its element could not be curved or its vertex not be moved. */
    | "tangled"
    /** A point of the surface has no facet near. */
    | "uncovered"
    /** A whole part, hole or cavity has no facets, though it is within the tolerance of others. */
    | "lost"
    /** The surface has a hole, a bridge or a pinch that the shape lacks, or the other way round. */
    | "misjoined"
    /** With no tolerance: a fitted node is far from the surface. */
    | "stranded"
    /** The search for the surface, or the proof of the distance, gave up. */
    | "unconfirmed"
    | "collapsed";
  readonly point: Float64Array;
  /** From the surface, where that is what is wrong; else 0. */
  readonly distance: number;
  /** The tolerance that holds there. */
  readonly tolerance: number;
  /** The size of the elements there. */
  readonly size: number;
  /** The facets at fault, by their numbers in `Mesh.faces`. */
  readonly faces?: readonly number[];
  /** Whether the distance falls only in proportion to the size, as on faceted or noisy data. */
  readonly rough?: boolean;
  /** The order that the facet was left at, where smaller elements are cheaper than a higher one. */
  readonly order?: number;
}

/** A mesh with such a flaw is never written. */
export function isFatal({ kind }: Flaw): boolean {
  return kind === "inverted" || kind === "nonconforming" || kind === "overlap" || kind === "unpaired";
}

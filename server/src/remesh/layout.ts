/** What TypeScript and the remesher's kernel share. A record is given as offsets in 4-byte words. Both compilers read this file. */

/** Every simplex has room for four vertices, so that slot 4s + k is corner k of simplex s in any dimension. */
export const SLOTS = 4;

export const enum Flag {
  /** It may not move or go: it is pinned, frozen, or on a fixed boundary. */
  Held = 1,
  /** It has yet to reach its place on the model, which is in `targets`. */
  Astray = 2,
  /** It is on a curved face. */
  Curved = 4,
  /** Surfaces or creases are tangent at it. */
  Contact = 8,
}

/** The first fields of kernel/complex.ts, in their order. The addresses of its arrays follow. */
export const enum ComplexRecord {
  Corners,
  End,
  Count,
  FreeCount,
  Room,
  Arrays,
  Words = 16,
}

/** The same for kernel/mesh.ts. */
export const enum MeshRecord {
  Dimension,
  VertexCount,
  Round,
  Curving,
  HasFootings,
  Mark,
  Kept,
  Room,
  Cells,
  Facets,
  Ridges,
  Arrays,
  /** This must cover the whole class, with three words for each of `Buffered`. */
  Words = 64,
}

/** The growing arrays of a mesh. */
export const enum Buffered {
  Changes,
  /** Two vertices for each edge that was last listed. */
  Edges,
  Queue,
  Entities,
  /** Holds what one pass needs for itself. */
  Table,
  /** For a cut: the cells that the blade may cut, and a byte for each state, which says whether the blade is open there. */
  Concerned,
  OpenStates,
  Distances,
  Crossings,
  /** Each cell that the cut has made, with its state. And a byte for each cell: 1 if it lies above the blade. */
  Made,
  Sides,
  /** After the cuts: each cell's zone, and three numbers for each facet between zones. */
  Zones,
  Borders,
}

/** The bytes for the normals that are remembered at each vertex. */
export const NORMAL_BYTES = 64;

/** The record of a support or a curve. Surfaces are numbered from 1, and the tolerance is an f64. */
export const enum EntityRecord {
  Traits,
  Surface,
  SecondSurface,
  Carriers,
  Tolerance,
}

/** Bits. A support or a curve lacks those that are not its own. */
export const enum Trait {
  Flat = 1,
  /** All of its surfaces are planes. */
  Planar = 2,
  Faceted = 4,
  Front = 8,
  /** It is the smooth face over a file's facets. */
  Promised = 16,
  Definite = 32,
  Joint = 64,
}

/** The surfaces that a vertex or an edge lies on are named by 2·tag + one of these, or by 0 for none. */
export const enum Carriers {
  OfSupport = 1,
  OfCurve = 2,
}

/** A facet whose normal is within this cosine of the surface's, at all its vertices, follows it well. */
export const WELL_ALIGNED = 0.91;
/** An alignment below this is that of a facet outside the envelope, and one below 0 that of a folded facet. */
export const ESCAPED = 0.25;
/** A cell below this quality is crushed, and worth any effort. */
export const CRUSHED = 0.01;

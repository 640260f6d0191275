/** A checked spec: plain data, with defaults filled in and each value's place in the text. */
import type { DerefineCriterion, RefineCriterion } from "../curving/criteria";
import type { Dimension, ElementName } from "../fem/cells";
import type { MshVersion } from "../formats/gmsh/output";
import type { SolverName, SolverProfile } from "../formats/solvers/profiles";
import type { ShapeNode } from "../geometry/description";
import type { Located, Span } from "../geometry/source";
import type { Pattern } from "../mesh/gridOptions";
import type { LayerRule, NamedBoundary, NamedRegion, SizeRule } from "../model/description";
import type { Vector } from "../numerics/box";
import type { MetricWord, Target } from "../solver/options";

export interface GridSpec {
  readonly kind: "grid";
  readonly span: Span;
  readonly element: ElementName;
  /** One count for each axis. At most one of `cells` and `size` is given. */
  readonly cells?: Located<readonly number[]>;
  readonly size?: Located<number>;
  readonly min?: Located<Vector>;
  readonly max?: Located<Vector>;
  readonly pattern?: Pattern;
  /** For hexes and prisms alone. */
  readonly slices?: Located<number>;
}

export interface FileSpec {
  readonly kind: "file";
  readonly span: Span;
  readonly file: Located<string>;
  readonly refine: Located<number>;
}

export interface FitSpec {
  readonly keep: Located<"both" | "inside" | "outside">;
  readonly mark: Located<"auto" | "regions" | ShapeNode>;
  readonly metric: Located<MetricWord | number>;
  readonly gamma: Located<number>;
  readonly target: Located<Target>;
  readonly weight?: Located<number>;
  readonly weightGrowth?: Located<number>;
  readonly nodeTolerance?: Located<number>;
  readonly maxIterations: Located<number>;
  readonly boundary: Located<"slide" | "fixed">;
  readonly pin?: Located<ShapeNode>;
  readonly buffer: Located<boolean>;
  readonly features: Located<boolean>;
  readonly layers: readonly LayerRule[];
  readonly splitLayers: Located<boolean>;
  /** None is zero, and no two are parallel. */
  readonly periodic: readonly Located<Vector>[];
}

/** `dpRef`, `refine`, `derefine` and `tolerance` are present only where written, since that chooses the method. */
export interface AdaptSpec {
  readonly pInit: Located<number>;
  readonly pMax: Located<number>;
  /** Set where a solver has lowered `pMax`, so that equal orders do not take the default tolerance away. */
  readonly keepsDefaultTolerance?: boolean;
  readonly dpRef?: Located<number>;
  /** Δp layer by layer, the last entry repeating. `any` is [Infinity]. */
  readonly dp: Located<readonly number[]>;
  readonly refine?: Located<RefineCriterion>;
  readonly derefine?: Located<DerefineCriterion>;
  readonly tolerance?: Located<number>;
  readonly maxElements: Located<number>;
  readonly sizes: readonly SizeRule[];
  /** Above 1. Present only where written. */
  readonly grading?: Located<number>;
}

export interface OutputSpec {
  readonly files: readonly Located<string>[];
  readonly solver?: Located<SolverName>;
  readonly mshVersion?: Located<MshVersion>;
  readonly mshBinary: Located<boolean>;
}

/** What the solver, or an .inp among the files, asks of the mesh. `p_max` has been lowered to suit it. */
export interface SolverNeeds {
  readonly profiles: readonly SolverProfile[];
  /** Every element is taken at the mesh's highest order, so the least `dofs_written` is the aim. */
  readonly oneOrder: boolean;
  readonly oneElementType: boolean;
  /** Quads, hexes and prisms are taken with the nodes on their edges alone. */
  readonly serendipity: boolean;
}

export interface Spec {
  /** Absent where only a file can tell. */
  readonly dimension?: Dimension;
  /** Where none is written, the union of the regions. */
  readonly geometry: ShapeNode;
  /** Both in the order written. */
  readonly regions: readonly NamedRegion[];
  readonly boundaries: readonly NamedBoundary[];
  readonly mesh?: GridSpec | FileSpec;
  readonly fit: FitSpec;
  readonly adapt: AdaptSpec;
  readonly output: OutputSpec;
  /** The files whose contents are in the spec already, such as tables. */
  readonly included: readonly Located<string>[];
  /** The shapes that the checker has reported as having no effect, so that the solve need not. */
  readonly idle: readonly { readonly span: Span }[];
  /** Set by `specForSolver`, and absent where any mesh will do. */
  readonly needs?: SolverNeeds;
}

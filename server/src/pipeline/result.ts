import type { LevelSet, Origin, Shape } from "../geometry/shape";
import type { Finding } from "../geometry/source";
import type { Mesh } from "../mesh/mesh";
import type { ModelFace } from "../model/entities";
import type { Recall } from "./recall";
import type { Outline } from "./scene/outlines";

export interface StageFigures {
  readonly name: string;
  readonly dofs: number;
  readonly fit_error: number;
  readonly iterations: number;
  readonly krylov_iterations: number;
  readonly seconds: number;
}

export interface GroupFigures {
  readonly tag: number;
  /** Its elements or facets, and their length, area or volume. */
  readonly count: number;
  readonly measure: number;
}

/** The figures of the JSON report, under the report's own keys. */
export interface Figures {
  readonly dimension: number;
  readonly elements: number;
  readonly orders: Readonly<Record<string, number>>;
  readonly dofs: number;
  readonly dofs_with_constrained: number;
  readonly dofs_uniform: number;
  /** Dimension × the nodes of a .msh: what a solver of one order gets. */
  readonly dofs_written: number;
  readonly fit_error: number;
  readonly max_node_error: number;
  readonly max_distance: number;
  /** Whether the distance is bounded by the tolerance, and not only sampled. */
  readonly distance_proved: boolean;
  /** The largest tolerance that any face was held to, where there was one. */
  readonly tolerance?: number;
  readonly valid: boolean;
  readonly min_quality: number;
  /** Against the shape that was asked of each element, which for a thin layer is its own. */
  readonly min_target_quality: number;
  readonly volume: number;
  readonly regions: Readonly<Record<string, GroupFigures>>;
  readonly faces: Readonly<Record<string, GroupFigures>>;
  readonly stages: readonly StageFigures[];
  readonly seconds: number;
}

/** A facet that is fitted to the surface. */
export interface FittedFace {
  /** An index into `Mesh.faces`. */
  readonly face: number;
  /** ∫σ² over the facet. */
  readonly error: number;
  readonly origin: Origin;
  /** The σ that its distance is measured in, which for an interface of regions is not the geometry's. */
  readonly levelSet?: LevelSet;
  /** The surface and the tolerance that it is held to. */
  readonly heldTo?: Pick<ModelFace, "surface" | "tolerance">;
}

/** The mesh as one stage of the solve left it. */
export interface Stage {
  readonly figures: StageFigures;
  readonly mesh: Mesh;
  readonly fitted: readonly FittedFace[];
  /** As in `Result`. Absent where it has not been measured. */
  readonly targetQuality?: Float64Array;
  /** The exact shapes of the spec's regions, for display. */
  readonly regions?: readonly Outline[];
}

export interface Result {
  readonly mesh: Mesh;
  readonly fitted: readonly FittedFace[];
  /** The least quality of each element. */
  readonly quality: Float64Array;
  /** The same against the shape that was asked of the element, which for a thin layer is its own. */
  readonly targetQuality: Float64Array;
  readonly shape: Shape;
  /** The last one holds the final mesh. */
  readonly stages: readonly Stage[];
  readonly figures: Figures;
  /** Warnings and notes. */
  readonly findings: readonly Finding[];
  /** Whether the mesh, though valid, misses the tolerance or the surface, or has a collapsed element. A finding then says where. */
  readonly missed: boolean;
}

export interface Progress {
  readonly message: string;
  /** From 0 to 1, never falling. */
  readonly fraction: number;
  /** Whether the message warns of a long solve, and should stay in view while that runs. */
  readonly lasting?: boolean;
}

/** All that a solve needs of the world. */
export interface Host {
  /** The bytes of a file that the spec names. Throws an Error whose message a user can act on. */
  readFile(path: string): Uint8Array;
  /** Where a solve leaves its mesh, for a next one that would make the same. */
  readonly recall?: Recall;
  /** Called many times a second. To cancel the solve, throw from here. */
  onProgress?(progress: Progress): void;
  onStage?(stage: Stage, shape: Shape): void;
}

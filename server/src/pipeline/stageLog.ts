/** The stages of a solve, as they finish: each one's mesh under its final names, and its figures. */
import { integratedErrors } from "../curving/facetError";
import type { Fitting } from "../curving/fitting";
import type { Origin } from "../geometry/shape";
import type { Spec } from "../language/spec";
import { fittedFaces, levelSetOf, type ModelFace, promised } from "../model/entities";
import type { Model } from "../model/model";
import { originOfFacet, withNames } from "../model/naming";
import { lazily } from "../numerics/once";
import type { SolverContext } from "../solver/newton";
import { trueDofs } from "./figures";
import type { Host, Stage } from "./result";
import { regionOutlines } from "./scene/outlines";

/** The part of a stage that no name affects. */
export interface Step {
  readonly name: string;
  readonly fitting: Fitting;
  /** e_f for each of the mesh's faces. */
  readonly errors: Float64Array;
  readonly iterations: number;
  readonly krylovIterations: number;
}

export class StageLog {
  readonly steps: Step[] = [];
  readonly stages: Stage[] = [];

  /** `began` is when the first stage did. */
  constructor(
    private readonly spec: Spec,
    private readonly model: Model,
    private readonly host: Host,
    private began: number,
  ) {}

  /** Takes the solver's counts, and starts them again. */
  measure(name: string, fitting: Fitting, solver: SolverContext): void {
    const { iterations, krylovIterations } = solver;
    this.add({ name, fitting, errors: integratedErrors(this.model, fitting), iterations, krylovIterations });
    solver.iterations = solver.krylovIterations = 0;
  }

  add(step: Step): void {
    const { model } = this;
    const { name, fitting, errors, iterations } = step;
    const faceOf = (f: number): ModelFace => fitting.fittedTo[fitting.mesh.faces[f].group]!;
    const onShape = fittedFaces(fitting).filter((f) => !faceOf(f).side);
    // Only a picture needs the names of any stage but the last.
    const named = lazily((): Pick<Stage, "mesh" | "fitted"> => {
      const origins = new Array<Origin | undefined>(fitting.mesh.faces.length);
      const originOf = (f: number): Origin => (origins[f] ??= originOfFacet(model, fitting, f));
      const fitted = onShape.map((face) => ({
        face,
        error: errors[face],
        origin: originOf(face),
        levelSet: levelSetOf(model, faceOf(face)),
        heldTo: promised(faceOf(face)),
      }));
      return { mesh: withNames(model, fitting, originOf), fitted };
    });
    const figures = {
      name,
      dofs: trueDofs(fitting.mesh),
      fit_error: onShape.reduce((sum, f) => sum + errors[f], 0),
      iterations,
      krylov_iterations: step.krylovIterations,
      seconds: (performance.now() - this.began) / 1000,
    };
    this.steps.push(step);
    this.stages.push({
      figures,
      get mesh() {
        return named().mesh;
      },
      get fitted() {
        return named().fitted;
      },
      regions: regionOutlines(this.spec, model.shape),
    });
    this.host.onStage?.(this.stages.at(-1)!, model.shape);
    this.began = performance.now();
  }
}

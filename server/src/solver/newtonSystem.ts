import { type Freedom, freedomWithin } from "../numerics/freedom";
import { Operation } from "../kernels/layout";
import { Pull, System } from "../kernels/tmopLayout";
import { buildHierarchy, type Hierarchy } from "./multigrid";
import { NODE_GRAIN, type Objective } from "./objective";
import type { NodeRules, Penalty } from "./penalty";

export interface KrylovOutcome {
  readonly iterations: number;
  /** Whether it met a direction in which the Hessian is not positive, and stopped there. */
  readonly indefinite: boolean;
  /** The residual's norm against the first. */
  readonly reduction: number;
}

/**
 * (∇²F_μ + ∇²F_σ)·u = −∇F, by conjugate gradients in the nodes' frames. A linear mesh is assembled and
 * preconditioned by multigrid. Higher orders need only the frames: their corrections are local.
 */
export class NewtonSystem {
  /** The step of each movable node that `solve` found, in the model's units. */
  readonly step: Float64Array;
  private readonly hierarchy?: Hierarchy;
  private readonly system: Uint32Array;
  private readonly pulls: Float64Array;
  private readonly unit: Float64Array;
  /** The vectors of conjugate gradients: solution, residual, preconditioned residual, direction and its image. */
  private readonly vectors: Float32Array[];

  constructor(
    private readonly objective: Objective,
    private readonly penalty: Penalty,
    rules: NodeRules,
  ) {
    const { engine, active } = objective;
    const [n, d] = [active.movable, active.space.mesh.dimension];
    const hierarchy = (this.hierarchy = objective.whole ? buildHierarchy(objective) : undefined);
    const [v, r, p, q] = [0, 1, 2, 3].map(() => engine.floats(4 * n));
    this.vectors = [v, r, hierarchy ? engine.floats(4 * n) : r, p, q];
    this.step = engine.doubles(d * n);
    this.unit = engine.doubles([objective.unit]);
    this.pulls = engine.doubles(Pull.Doubles * penalty.nodes.length);

    const loaded = new Map<Freedom, number>();
    const load = (freedom: Freedom): number => {
      if (!loaded.has(freedom))
        loaded.set(freedom, engine.doubles([...freedom, ...Array(9 - freedom.length).fill(0)]).byteOffset);
      return loaded.get(freedom)!;
    };
    const [freedoms, pulls] = [engine.words(n).fill(load(freedomWithin([], d))), engine.words(n)];
    rules.sliding.forEach((freedom, node) => {
      if (active.numbers[node] >= 0 && active.numbers[node] < n) freedoms[active.numbers[node]] = load(freedom);
    });
    penalty.nodes.forEach((node, i) => (pulls[node] = this.pulls.byteOffset + 8 * Pull.Doubles * i));
    const system = (this.system = engine.words(System.Words));
    system[System.Blocks] = hierarchy?.values ?? objective.blockSlots;
    system[System.DiagonalPlaces] = hierarchy?.pattern.diagonal ?? 0;
    system[System.Prolongation] = hierarchy?.prolongation ?? 0;
    system[System.Gradient] = objective.gradient.byteOffset;
    system[System.Freedoms] = freedoms.byteOffset;
    system[System.Pulls] = pulls.byteOffset;
    system[System.Frames] = engine.reserve(72 * n);
    system[System.PackedFrames] = engine.floats(24 * n).byteOffset;
    system[System.Guess] = engine.reserve(24 * n);
    system[System.Input] = objective.input.byteOffset;
    system[System.Residual] = r.byteOffset;
  }

  /**
   * Finds `step`, after both terms were linearised. Each node first answers its own penalty, and the Krylov solve
   * finds the rest, so that its residual has no stiff part.
   */
  solve(curvature: number, tolerance: number, limit: number): KrylovOutcome {
    const { objective, hierarchy } = this;
    const { engine, active, input } = objective;
    const [v, , , p, q] = this.vectors;
    const system = this.system.byteOffset;
    const run = (operation: Operation, ...addresses: number[]): number =>
      engine.run(operation, active.movable, NODE_GRAIN / 2, addresses);
    if (hierarchy) {
      const sources = [hierarchy.assemblyRows, 0, objective.blockSlots, hierarchy.values];
      engine.run(Operation.SumBlocks, hierarchy.pattern.blocks, 8 * NODE_GRAIN, sources);
    }
    this.penalty.derivatives(curvature, this.pulls);
    if (run(Operation.Frames, system) > 0) return { iterations: 0, indefinite: true, reduction: 1 };
    if (hierarchy) {
      run(Operation.Multiply, hierarchy.finest, input.byteOffset, q.byteOffset);
      run(Operation.Rescale, hierarchy.finest, this.system[System.PackedFrames]);
      engine.kernels.prepareLevels(hierarchy.finest);
    } else {
      objective.applyHessian();
      objective.sumMovable(q);
    }
    run(Operation.StartResidual, system, q.byteOffset);
    v.fill(0);
    p.fill(0);
    const outcome = this.conjugateGradients(tolerance, limit);
    run(
      Operation.FinishStep,
      system,
      v.byteOffset,
      this.step.byteOffset,
      active.space.mesh.dimension,
      this.unit.byteOffset,
    );
    return outcome;
  }

  private conjugateGradients(tolerance: number, limit: number): KrylovOutcome {
    const { objective, hierarchy } = this;
    const { engine, active } = objective;
    const [v, r, z, p, q] = this.vectors.map((array) => array.byteOffset);
    const frames = this.system[System.PackedFrames];
    const run = (operation: Operation, addresses: number[], scalar = 0): number =>
      engine.run(operation, active.movable, hierarchy ? NODE_GRAIN : 2 * NODE_GRAIN, addresses, scalar);
    const precondition = (squaredNorm: number): number => {
      if (!hierarchy) return squaredNorm;
      engine.kernels.cycle(hierarchy.finest, r, z, true);
      return run(Operation.Dot, [r, z]);
    };
    const first = precondition(run(Operation.Dot, [r, r]));
    let [rz, beta, iterations] = [first, 0, 0];
    const outcome = (indefinite: boolean): KrylovOutcome => ({
      iterations,
      indefinite,
      reduction: Math.sqrt(Math.abs(rz / first)),
    });
    for (; rz > tolerance ** 2 * first && rz > 1e-24 && iterations < limit; iterations++) {
      run(Operation.Extend, [z, p, frames, objective.input.byteOffset], beta);
      if (!hierarchy) objective.applyHessian();
      const curvature = hierarchy
        ? run(Operation.Multiply, [hierarchy.finest, p, q])
        : run(Operation.Restrict, [objective.nodeRows, objective.vectorSlots, frames, p, q]);
      if (!(curvature > 0)) return outcome(true);
      const next = precondition(run(Operation.Advance, [v, p, r, q], rz / curvature));
      beta = next / rz;
      rz = next;
    }
    return outcome(!(rz >= 0));
  }
}

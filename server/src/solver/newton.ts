/** Minimises F = F_μ + F_σ by Newton's method. Every step that is kept is proved valid. */
import type { Mesh } from "../mesh/mesh";
import type { Space } from "../mesh/space";
import { ActiveSet } from "./activeSet";
import type { Engine } from "../kernels/engine";
import { LineSearch } from "./lineSearch";
import { ignoresShape, ignoresSize, withSizeBarrier } from "./metrics";
import { NewtonSystem } from "./newtonSystem";
import { Objective } from "./objective";
import { type NodeRules, Penalty } from "./penalty";
import { MAX_DENSITY } from "./rules";
import { type Goal, targetSizes } from "./targets";
import { adaptWeights, type Surroundings, type WeightOptions } from "./weights";

export interface NewtonOptions extends WeightOptions {
  readonly goal: Goal;
  readonly rules: NodeRules;
  /** The elements to move. The rest hold their nodes. */
  readonly elements: Int32Array;
  /** How dense each element's quadrature is. Raised here where an element folds between its points. */
  readonly densities: Uint8Array;
  readonly maxIterations: number;
  readonly nodeTolerance?: number;
  /** It stops once the weights have settled and a step changes F_μ by less than this share. */
  readonly precision: number;
}

/** Counts the work of any number of solves. `tick` is called at every Newton step, and may throw to cancel. */
export interface SolverContext {
  readonly engine: Engine;
  iterations: number;
  krylovIterations: number;
  tick(): void;
}

/** From the exact Hessian to one that is surely positive: the share of its indefinite part, and a shift. */
const HESSIANS = [
  [1, 0],
  [0.9, 0],
  [0.5, 0],
  [0, 0],
  [0, 0.3],
  [0, 3],
  [0, 30],
  [0, 1000],
];
const CONVEX = 3;
/** Below this many nodes, multigrid is not worth its set-up. */
const MULTIGRID_NODES = 400;

/** What outlasts a change of quadrature. */
interface State {
  x: Float64Array;
  iterations: number;
  hessian: number;
  /** The last steps' energies under unchanged weights, to tell a crawl. */
  crawling: number;
}

/** Moves the nodes of a space from `x`, in place. The active elements must be valid there. */
export function minimise(solver: SolverContext, space: Space, x: Float64Array, options: NewtonOptions): void {
  const { mesh } = space;
  const d = mesh.dimension;
  const active = new ActiveSet(space, options.elements, options.rules.fixed);
  if (active.movable === 0) return;
  const { unit, ownSizes } = targetSizes(options.goal);
  const sizes = new Float64Array(active.nodes.length).fill(Infinity);
  eachNode(active, (e, node) => (sizes[node] = Math.min(sizes[node], ownSizes[e])));
  const penalty = new Penalty(active, options.rules, sizes, unit, options.weight !== undefined);
  penalty.weights.fill(options.weight ?? options.firstWeight);
  const state: State = {
    x: new Float64Array(d * active.nodes.length),
    iterations: 0,
    hessian: CONVEX - 1,
    crawling: 0,
  };
  active.nodes.forEach((node, i) => {
    for (let a = 0; a < d; a++) state.x[d * i + a] = x[d * node + a];
  });
  for (let finished = false; !finished;) {
    finished = solver.engine.scope(() => iterate(solver, active, penalty, state, options));
  }
  for (let i = 0; i < active.movable; i++) for (let a = 0; a < d; a++) x[d * active.nodes[i] + a] = state.x[d * i + a];
  space.constrain(x);
}

/** Takes Newton steps until done, or until some element needs a denser quadrature, when it returns false. */
function iterate(
  solver: SolverContext,
  active: ActiveSet,
  penalty: Penalty,
  state: State,
  options: NewtonOptions,
): boolean {
  const { mesh } = active.space;
  const { goal, densities } = options;
  const curved = active.elements.some((e) => mesh.orders[e] > 1);
  const metric = curved && ignoresSize(goal.metric, mesh.dimension) ? withSizeBarrier(goal.metric) : goal.metric;
  const whole = !curved && active.movable >= MULTIGRID_NODES;
  const objective = new Objective(solver.engine, active, goal, metric, densities, whole);
  const system = new NewtonSystem(objective, penalty, options.rules);
  const lineSearch = new LineSearch(objective, penalty);
  const leastShift = ignoresShape(goal.metric) ? 0.3 : 0;
  // The share of the residual that a Krylov solve may leave. A thin layer moves by many times its thickness.
  const forcing = goal.target === "initial" ? 1e-4 : 0.1;
  const fitted = fittedElements(active, penalty);
  penalty.linearise(state.x);
  while (state.iterations < options.maxIterations) {
    solver.tick();
    if (state.iterations > 0 && penalty.largestValue < (options.nodeTolerance ?? 0)) break;
    const [twist, shift] = HESSIANS[state.hessian];
    const qualityEnergy = objective.linearise(state.x, twist, shift + leastShift);
    const outcome = system.solve(twist, forcing, (whole ? 20 : 100) * -Math.log10(forcing));
    solver.krylovIterations += outcome.iterations;
    const usable = !outcome.indefinite || (outcome.iterations > 0 && outcome.reduction < 0.5);
    const energy = qualityEnergy + penalty.energy();
    const accepted = usable ? lineSearch.search(state.x, system.step, energy) : undefined;
    if (!accepted) {
      state.hessian = usable ? Math.max(state.hessian + 2, CONVEX) : state.hessian + 1;
      if (state.hessian >= HESSIANS.length) break;
      continue;
    }
    state.iterations++;
    solver.iterations++;
    state.x = accepted.x;
    penalty.learn(system.step, lineSearch.taken);
    penalty.linearise(state.x);
    const unsettled = adaptWeights(penalty, surroundings(fitted, objective, penalty), lineSearch.taken, options);
    if (outcome.indefinite || accepted.length < 0.5)
      state.hessian = Math.max(state.hessian, Math.min(state.hessian + 1, CONVEX));
    else if (accepted.length === 1) state.hessian = Math.max(0, state.hessian - 1);

    const scale = options.precision * (Math.abs(qualityEnergy) + 1e-3 * active.elements.length);
    const still = Math.abs(accepted.qualityEnergy - qualityEnergy) < scale;
    state.crawling = still ? state.crawling + 1 : 0;
    if (still && (unsettled === 0 || (state.crawling >= 4 && options.growth === undefined))) break;
    if (raiseDensities(accepted.folded, densities, mesh)) return false;
  }
  return true;
}

function raiseDensities(folded: readonly number[], densities: Uint8Array, mesh: Mesh): boolean {
  const open = [...new Set(folded)].filter(
    (e) => densities[e] < MAX_DENSITY && (mesh.orders[e] > 1 || mesh.dimension === 3),
  );
  for (const e of open) densities[e]++;
  return open.length > 0;
}

function eachNode({ space, elements, numbers }: ActiveSet, visit: (element: number, node: number) => void): void {
  const { nodeStart } = space.mesh;
  for (const e of elements)
    for (let i = nodeStart[e]; i < nodeStart[e + 1]; i++) visit(e, numbers[space.numbering.ids[i]]);
}

/** The elements that hold fitted nodes, each with the penalty's numbers of those nodes. */
function fittedElements(active: ActiveSet, penalty: Penalty): Map<number, number[]> {
  const fitted = new Map<number, number[]>();
  eachNode(active, (e, node) => {
    if (node >= active.movable || penalty.numbers[node] < 0) return;
    if (!fitted.has(e)) fitted.set(e, []);
    fitted.get(e)!.push(penalty.numbers[node]);
  });
  return fitted;
}

function surroundings(fitted: Map<number, number[]>, objective: Objective, penalty: Penalty): Surroundings {
  const n = penalty.nodes.length;
  const [quality, gap, order] = [new Float64Array(n).fill(1), new Float64Array(n), new Uint8Array(n)];
  for (const [e, nodes] of fitted) {
    let widest = 0;
    for (const i of nodes) widest = Math.max(widest, penalty.gaps[i]);
    for (const i of nodes) {
      quality[i] = Math.min(quality[i], objective.quality[e]);
      gap[i] = Math.max(gap[i], widest);
      order[i] = Math.max(order[i], objective.active.space.mesh.orders[e]);
    }
  }
  return { quality, gap, order };
}

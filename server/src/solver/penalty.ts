import { project } from "../geometry/projection";
import type { LevelSet } from "../geometry/shape";
import type { Freedom } from "../numerics/freedom";
import type { ActiveSet } from "./activeSet";
import { Pull } from "../kernels/tmopLayout";

export type Surface = Pick<LevelSet, "value" | "gradient" | "hessian">;

/** Where each true node of a space may go, and where it should. */
export interface NodeRules {
  readonly fixed: Uint8Array;
  /** Nodes that slide in a plane or along a line. */
  readonly sliding: ReadonlyMap<number, Freedom>;
  /** The paper's set S. A node on a crease has two surfaces, and one on a corner more. */
  readonly fitted: ReadonlyMap<number, readonly Surface[]>;
  /** Positions for all nodes, to which the `tethered` among the fitted ones are tied by a spring. */
  readonly tethers?: { readonly points: Float64Array; readonly tethered: Uint8Array };
}

/** The stiffness of a tether against that of the elements. */
const TETHER = 1e4;

/**
 * F_σ = Σ w·σ² over the fitted nodes that may move, in the objective's units. Each node has its own weight.
 * Unless `asGiven`, σ counts as a distance in sizes of the node's elements, so that no unit matters.
 */
export class Penalty {
  /** The active number of each fitted node, and the way back (−1 for none). */
  readonly nodes: Int32Array;
  readonly numbers: Int32Array;
  readonly weights: Float64Array;
  /** The stiffness of each node's tether, or 0. */
  readonly springs: Float64Array;
  /** Each node's distance from its surfaces in element sizes, and the largest abs(σ), at the last `linearise`. */
  readonly gaps: Float64Array;
  largestValue = 0;
  private readonly surfaces: (readonly Surface[])[] = [];
  private readonly freedoms: (Freedom | undefined)[] = [];
  /** The rest is by term: node i has those from `start[i]` to `start[i + 1]`. */
  private readonly start: Int32Array;
  private readonly values: Float64Array;
  private readonly jets: Float64Array[];
  private readonly scales: Float64Array;
  private readonly levels: Float64Array;
  /** 2·w·σ as the last step left it. It changes little when w jumps, so it weights the curvature of σ. */
  private readonly multipliers: Float64Array;
  /** Where each tether is tied, and how far its node is from there. */
  private readonly posts: Float64Array;
  private readonly stretches: Float64Array;
  private readonly point = new Float64Array(3);
  private readonly d: number;

  constructor(
    active: ActiveSet,
    rules: NodeRules,
    private readonly sizes: Float64Array,
    private readonly unit: number,
    private readonly asGiven: boolean,
  ) {
    this.d = active.space.mesh.dimension;
    this.numbers = new Int32Array(active.movable).fill(-1);
    const [nodes, start]: number[][] = [[], [0]];
    for (const [node, surfaces] of rules.fitted) {
      const number = active.numbers[node];
      if (number < 0 || number >= active.movable) continue;
      this.numbers[number] = nodes.push(number) - 1;
      this.surfaces.push(surfaces);
      this.freedoms.push(rules.sliding.get(node));
      start.push(start.at(-1)! + surfaces.length);
    }
    const terms = start.at(-1)!;
    this.nodes = new Int32Array(nodes);
    this.start = new Int32Array(start);
    this.weights = new Float64Array(nodes.length);
    const { d } = this;
    const { tethers } = rules;
    this.springs = Float64Array.from(nodes, (number) => TETHER * (tethers?.tethered[active.nodes[number]] ?? 0));
    this.stretches = new Float64Array(d * nodes.length);
    this.posts = this.stretches.map(
      (_, k) => tethers?.points[d * active.nodes[nodes[Math.floor(k / d)]] + (k % d)] ?? 0,
    );
    this.gaps = new Float64Array(nodes.length);
    this.values = new Float64Array(terms);
    this.scales = new Float64Array(terms);
    this.levels = new Float64Array(terms);
    this.multipliers = new Float64Array(terms);
    const jets = new Float64Array(12 * terms);
    this.jets = Array.from({ length: terms }, (_, k) => jets.subarray(12 * k, 12 * k + 12));
  }

  private load(x: Float64Array, i: number): Float64Array {
    for (let a = 0; a < this.d; a++) this.point[a] = x[this.d * this.nodes[i] + a];
    return this.point;
  }

  private springOf(i: number): number {
    return this.springs[i] / this.sizes[this.nodes[i]] ** 2;
  }

  linearise(x: Float64Array): void {
    this.largestValue = 0;
    for (let i = 0; i < this.nodes.length; i++) {
      const point = this.load(x, i);
      this.gaps[i] = 0;
      for (let a = 0; a < this.d; a++) this.stretches[this.d * i + a] = point[a] - this.posts[this.d * i + a];
      for (let k = this.start[i]; k < this.start[i + 1]; k++) {
        const jet = this.jets[k];
        let value = this.surfaces[i][k - this.start[i]].hessian(point[0], point[1], point[2], jet);
        const slope = Math.sqrt(jet[0] * jet[0] + jet[1] * jet[1] + jet[2] * jet[2]);
        if (!Number.isFinite(value + slope + jet[3] + jet[7] + jet[11])) {
          jet.fill(0);
          value = 0;
        }
        // On a plateau of σ its slope says nothing of the distance, and the node is pulled more weakly.
        const perSize = Math.max(
          slope * this.sizes[this.nodes[i]] || 0,
          Math.abs(value) / 20,
          Number.MIN_VALUE ** 0.25,
        );
        this.values[k] = value;
        this.scales[k] = this.asGiven ? this.unit ** (-this.d / 2) : 1 / perSize;
        this.gaps[i] = Math.max(this.gaps[i], Math.abs(value) / perSize);
        this.largestValue = Math.max(this.largestValue, Math.abs(value));
      }
    }
  }

  /** The weight of node i against the stiffness of its elements, which is near 1. */
  relativeWeight(i: number): number {
    if (!this.asGiven) return this.weights[i];
    const jet = this.jets[this.start[i]];
    return (
      this.weights[i] *
      (this.scales[this.start[i]] * this.sizes[this.nodes[i]] * Math.hypot(jet[0], jet[1], jet[2])) ** 2
    );
  }

  /** F_σ where it was linearised. */
  energy(): number {
    let sum = 0;
    for (let i = 0; i < this.nodes.length; i++) {
      for (let a = 0; a < this.d; a++) sum += this.springOf(i) * this.stretches[this.d * i + a] ** 2;
      for (let k = this.start[i]; k < this.start[i + 1]; k++)
        sum += this.weights[i] * (this.scales[k] * this.values[k]) ** 2;
    }
    return sum;
  }

  /** Writes a `Pull` for each node. `curvature`, 0 to 1, is the share kept of the term in ∇²σ. */
  derivatives(curvature: number, pulls: Float64Array): void {
    const { unit, d } = this;
    pulls.fill(0);
    for (let i = 0, at = 0; i < this.nodes.length; i++, at += Pull.Doubles) {
      const spring = 2 * this.springOf(i) * unit;
      for (let a = 0; a < d; a++) {
        pulls[at + Pull.Force + a] = spring * this.stretches[d * i + a];
        pulls[at + Pull.Stiffness + 4 * a] = spring * unit;
      }
      for (let k = this.start[i]; k < this.start[i + 1]; k++) {
        const jet = this.jets[k];
        const stiffness = 2 * this.weights[i] * this.scales[k] ** 2 * unit;
        const bend = curvature * this.multipliers[k] * unit * unit;
        for (let a = 0; a < d; a++) {
          pulls[at + Pull.Force + a] += stiffness * this.values[k] * jet[a];
          for (let b = 0; b < d; b++) {
            pulls[at + Pull.Stiffness + 3 * a + b] += stiffness * unit * jet[a] * jet[b];
            pulls[at + Pull.Bend + 3 * a + b] += bend * jet[3 + 3 * a + b];
          }
        }
      }
    }
  }

  /**
   * Bends a step so that each σ changes as its linearisation promised, and returns F_σ after it. A straight step
   * along a curved surface leaves it, which a large weight would punish.
   */
  follow(x: Float64Array, step: Float64Array): number {
    const { d, levels } = this;
    let sum = 0;
    for (let i = 0; i < this.nodes.length; i++) {
      const at = d * this.nodes[i];
      const point = this.load(x, i);
      let length = 0;
      for (let a = 0; a < d; a++) {
        point[a] += step[at + a];
        length += step[at + a] ** 2;
      }
      for (let k = this.start[i]; k < this.start[i + 1]; k++) {
        levels[k] = this.values[k];
        for (let a = 0; a < d; a++) levels[k] += this.jets[k][a] * step[at + a];
      }
      const options = { reach: this.sizes[this.nodes[i]], levels, levelsAt: this.start[i], within: this.freedoms[i] };
      const found = length > 0 && project(point, this.surfaces[i], options) > 0;
      let correction = 0;
      for (let a = 0; a < d; a++) correction += (point[a] - x[at + a] - step[at + a]) ** 2;
      for (let a = 0; a < d; a++) {
        if (found && correction <= length) step[at + a] = point[a] - x[at + a];
        else point[a] = x[at + a] + step[at + a];
        sum += this.springOf(i) * (point[a] - this.posts[d * i + a]) ** 2;
      }
      for (let k = this.start[i]; k < this.start[i + 1]; k++) {
        levels[k] = this.surfaces[i][k - this.start[i]].value(point[0], point[1], point[2]);
        sum += this.weights[i] * (this.scales[k] * (Number.isFinite(levels[k]) ? levels[k] : 2 * this.values[k])) ** 2;
      }
    }
    return sum;
  }

  /** Notes the forces that a whole Newton step predicts, of which each node took the share in `taken`. */
  learn(direction: Float64Array, taken: Float64Array): void {
    const { d } = this;
    for (let i = 0; i < this.nodes.length; i++) {
      for (let k = this.start[i]; k < this.start[i + 1]; k++) {
        let level = this.values[k];
        for (let a = 0; a < d; a++) level += this.jets[k][a] * direction[d * this.nodes[i] + a];
        const force = 2 * this.weights[i] * this.scales[k] ** 2 * level;
        this.multipliers[k] += taken[this.nodes[i]] * (force - this.multipliers[k]);
      }
    }
  }
}

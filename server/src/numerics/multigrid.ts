/** Conjugate gradients with an aggregation multigrid, for scalar diffusion problems. */
import { applySparse, multiplySparse, productPattern, transposeSparse, type Sparse } from "./sparse";

/** Constants on aggregates overrate the energy of smooth errors, so their correction is lengthened. */
const OVERCORRECTION = 1.6;
const MAX_ITERATIONS = 100;

/** Groups each unknown with its neighbours. An unknown without any is left out, as smoothing solves for it. */
function aggregate({ start, columns, values, width }: Sparse): { groups: Int32Array; count: number } {
  const groups = new Int32Array(width).fill(-1);
  let count = 0;
  for (let i = 0; i < width; i++) {
    let free = groups[i] < 0 && start[i + 1] - start[i] > 1;
    for (let k = start[i]; k < start[i + 1] && free; k++) free = groups[columns[k]] < 0;
    if (!free) continue;
    for (let k = start[i]; k < start[i + 1]; k++) groups[columns[k]] = count;
    count++;
  }
  const joined = groups.map((own, i) => {
    let group = own;
    for (let k = start[i], strongest = Infinity; k < start[i + 1] && own < 0; k++) {
      if (groups[columns[k]] < 0 || values[k] >= strongest) continue;
      strongest = values[k];
      group = groups[columns[k]];
    }
    return group;
  });
  return { groups: joined, count };
}

class Level {
  readonly x: Float64Array;
  readonly b: Float64Array;
  private readonly inverseDiagonal: Float64Array;
  private readonly residual: Float64Array;
  private readonly below?: { level: Level; spread: Sparse; gather: Sparse; half: Sparse };

  constructor(private readonly matrix: Sparse) {
    [this.x, this.b, this.inverseDiagonal, this.residual] = [0, 1, 2, 3].map(() => new Float64Array(matrix.width));
    const { groups, count } = aggregate(matrix);
    if (count > 0) {
      const start = new Int32Array(groups.length + 1);
      groups.forEach((group, i) => (start[i + 1] = start[i] + Number(group >= 0)));
      const columns = groups.filter((group) => group >= 0);
      const spread: Sparse = { width: count, start, columns, values: new Float64Array(columns.length).fill(1) };
      const gather = transposeSparse(spread);
      const half = productPattern(matrix, spread);
      const coarse = productPattern(gather, half);
      multiplySparse(matrix, spread, half);
      multiplySparse(gather, half, coarse);
      this.below = { level: new Level(coarse), spread, gather, half };
    }
  }

  refresh(): void {
    const { matrix, below } = this;
    for (let i = 0; i < matrix.width; i++) {
      for (let k = matrix.start[i]; k < matrix.start[i + 1]; k++) {
        if (matrix.columns[k] === i) this.inverseDiagonal[i] = 1 / matrix.values[k];
      }
    }
    if (!below) return;
    multiplySparse(matrix, below.spread, below.half);
    multiplySparse(below.gather, below.half, below.level.matrix);
    below.level.refresh();
  }

  /** One W-cycle that improves `x`. */
  cycle(): void {
    const { x, b, residual, below } = this;
    this.sweep(0, x.length, 1);
    if (below) {
      applySparse(this.matrix, x, residual);
      for (let i = 0; i < x.length; i++) residual[i] = b[i] - residual[i];
      applySparse(below.gather, residual, below.level.b);
      below.level.x.fill(0);
      below.level.cycle();
      below.level.cycle();
      applySparse(below.spread, below.level.x, residual);
      for (let i = 0; i < x.length; i++) x[i] += OVERCORRECTION * residual[i];
    }
    this.sweep(x.length - 1, -1, -1);
  }

  /** Gauss-Seidel. */
  private sweep(from: number, to: number, step: number): void {
    const { x, b, inverseDiagonal } = this;
    const { start, columns, values } = this.matrix;
    for (let i = from; i !== to; i += step) {
      let rest = b[i];
      for (let k = start[i], end = start[i + 1]; k < end; k++) rest -= values[k] * x[columns[k]];
      x[i] += rest * inverseDiagonal[i];
    }
  }
}

function inner(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** The matrix is symmetric and positive definite. Its values may change between solves. */
export class Multigrid {
  private readonly top: Level;
  private readonly direction: Float64Array;
  private readonly image: Float64Array;

  constructor(private readonly matrix: Sparse) {
    this.top = new Level(matrix);
    this.direction = new Float64Array(matrix.width);
    this.image = new Float64Array(matrix.width);
  }

  /** Improves `x` until its relative error in energy is about `tolerance`. */
  solve(b: Float64Array, x: Float64Array, tolerance: number, onIteration: () => void): void {
    const { matrix, top, direction, image } = this;
    const residual = top.b;
    top.refresh();
    applySparse(matrix, x, image);
    // The best multiple of the guess is a better guess.
    const scale = inner(b, x) / inner(image, x) || 0;
    for (let i = 0; i < x.length; i++) {
      x[i] *= scale;
      residual[i] = b[i] - scale * image[i];
    }
    for (let iteration = 1, previous = Infinity; ; iteration++) {
      onIteration();
      top.x.fill(0);
      top.cycle();
      const energy = inner(residual, top.x);
      if (!(energy > 0)) return;
      for (let i = 0; i < x.length; i++) direction[i] = top.x[i] + (energy / previous) * direction[i];
      applySparse(matrix, direction, image);
      const step = energy / inner(direction, image);
      for (let i = 0; i < x.length; i++) {
        x[i] += step * direction[i];
        residual[i] -= step * image[i];
      }
      if (energy <= tolerance ** 2 * inner(b, x) || iteration === MAX_ITERATIONS) return;
      previous = energy;
    }
  }
}

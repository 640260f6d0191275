import { expect, test } from "vitest";
import { Multigrid } from "../../server/src/numerics/multigrid";
import { applySparse, multiplySparse, productPattern, transposeSparse } from "../../server/src/numerics/sparse";

/** Differences along the edges of an n × n grid that is held at 0 all round. */
function differences(n) {
  const [start, columns, values] = [[0], [], []];
  for (const [along, across] of [
    [1, n],
    [n, 1],
  ]) {
    for (let line = 0; line < n; line++) {
      for (let edge = 0; edge <= n; edge++) {
        for (const end of [edge - 1, edge].filter((i) => i >= 0 && i < n)) {
          columns.push(line * across + end * along);
          values.push(end === edge ? 1 : -1);
        }
        start.push(columns.length);
      }
    }
  }
  return {
    width: n * n,
    start: Int32Array.from(start),
    columns: Int32Array.from(columns),
    values: Float64Array.from(values),
  };
}

test("solves diffusion problems in a number of steps that hardly grows, also after the values change", () => {
  const steps = [32, 256].flatMap((n) => {
    const gradient = differences(n);
    const divergence = transposeSparse(gradient);
    const matrix = productPattern(divergence, gradient);
    multiplySparse(divergence, gradient, matrix);
    const solver = new Multigrid(matrix);
    const exact = new Float64Array(n * n).map((_, i) => 2 + Math.sin(i));
    return [0, 50].map((contrast) => {
      const weights = new Float64Array(divergence.width).map((_, edge) => 1 + (contrast * (edge % (n + 1))) / n);
      multiplySparse(divergence, gradient, matrix, weights);
      const [slopes, b, x] = [divergence.width, n * n, n * n].map((size) => new Float64Array(size));
      applySparse(gradient, exact, slopes);
      applySparse(
        divergence,
        slopes.map((slope, edge) => slope * weights[edge]),
        b,
      );
      let count = 0;
      solver.solve(b, x, 1e-9, () => count++);
      expect(x.reduce((most, value, i) => Math.max(most, Math.abs(value - exact[i])), 0)).toBeLessThan(1e-6);
      return count;
    });
  });
  expect(steps[2]).toBeLessThan(1.5 * steps[0]);
  expect(Math.max(...steps)).toBeLessThan(40);
});

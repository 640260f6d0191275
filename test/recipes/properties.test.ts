/** Seeded random shapes: every mesh is valid and conforming, claims no more than it reached, and ignores units. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ELEMENTS } from "../../server/src/fem/cells";
import { ELEMENT_NAMES, expectSound, largestOnSurface, solveText } from "../support/meshes";

const between = (low: number, high: number) =>
  fc.noBias(fc.integer({ min: 1000 * low, max: 1000 * high })).map((n) => n / 1000);

const shapes = (d: number) =>
  fc.array(
    fc.record({
      round: fc.boolean(),
      centre: fc.array(between(0.35, 0.65), { minLength: d, maxLength: d }),
      sizes: fc.array(between(0.1, 0.22), { minLength: d, maxLength: d }),
      angle: between(0, 1.5),
      adds: fc.boolean(),
    }),
    { minLength: 2, maxLength: 5 - d },
  );
type Parts = ReturnType<typeof shapes> extends fc.Arbitrary<infer T> ? T : never;

/** The first part is larger than the rest, so that something is left. */
const grown = (parts: Parts) =>
  parts.map((part, i) => ({ ...part, sizes: part.sizes.map((size) => (i === 0 ? size / 10 + 0.2 : size * 0.8)) }));

function text(parts: Parts, element: string, scale = 1, shift = 0) {
  const d = parts[0].centre.length;
  const point = (p: number[]) => `[${p.map((c) => shift + scale * c)}]`;
  const terms = grown(parts).map(({ round, centre, sizes, angle }) => {
    if (round) return `${d === 2 ? "circle" : "sphere"}(${point(centre)}, ${scale * sizes[0]})`;
    const corners = [-1, 1].map((sign) => point(centre.map((c, a) => c + sign * sizes[a])));
    return `rotate(${d === 2 ? "rectangle" : "box"}(${corners}), ${angle}, about = ${point(centre)})`;
  });
  return `geometry = ${terms.reduce((whole, term, i) => `(${whole} ${parts[i].adds ? "|" : "-"} ${term})`)}
    mesh = grid(${element}, cells = ${d === 2 ? 14 : 8}, min = ${point(Array(d).fill(0))}, max = ${point(Array(d).fill(1))})
    adapt { tolerance = ${scale * (d === 2 ? 1e-6 : 1e-3)} }`;
}

function distance(parts: Parts, point: number[]) {
  const own = grown(parts).map(({ round, centre, sizes, angle }) => {
    const [x, y, ...rest] = centre.map((c, a) => point[a] - c);
    if (round) return Math.hypot(x, y, ...rest) - sizes[0];
    const local = [Math.cos(angle) * x + Math.sin(angle) * y, Math.cos(angle) * y - Math.sin(angle) * x, ...rest];
    return Math.max(...local.map((c, a) => Math.abs(c) - sizes[a]));
  });
  return own.reduce((whole, value, i) => (parts[i].adds ? Math.min(whole, value) : Math.max(whole, -value)));
}

function sampledVolume(parts: Parts, d: number) {
  const n = d === 2 ? 300 : 50;
  let volume = 0;
  for (let i = 0; i < n ** d; i++) {
    const point = [0, 1, 2].map((a) => ((Math.floor(i / n ** a) % n) + 0.5) / n);
    volume += Math.max(0, Math.min(1, 0.5 - n * distance(parts, point))) / n ** d;
  }
  return volume;
}

describe.each(ELEMENT_NAMES)("%ss", (element) => {
  const { dimension: d, id } = ELEMENTS[element];

  test("are sound, of their type, within the tolerance and of the shape's volume", () => {
    const property = fc.property(shapes(d), (parts) => {
      const { mesh, missed, figures } = solveText(text(parts, element));
      expectSound(mesh);
      expect([...new Set(mesh.cells)]).toEqual([id]);
      expect(missed).toBe(false);
      expect(largestOnSurface(mesh, (x, y, z) => distance(parts, [x, y, z]))).toBeLessThan(figures.tolerance!);
      expect(Math.abs(figures.volume / sampledVolume(parts, d) - 1)).toBeLessThan(d === 2 ? 0.002 : 0.03);
    });
    fc.assert(property, { seed: 20 + id, numRuns: d === 2 ? 25 : 5, endOnFailure: true });
  });

  test("are the same mesh in other units and at another place", () => {
    const property = fc.property(
      shapes(d),
      fc.constantFrom([1e-6, 0], [25400, 0], [1, -300], [0.001, 0.7]),
      (parts, [scale, shift]) => {
        const [plain, moved] = [text(parts, element), text(parts, element, scale, shift)].map((each) =>
          solveText(each),
        );
        expect(moved.mesh.vertices).toEqual(plain.mesh.vertices);
        expect(moved.mesh.orders).toEqual(plain.mesh.orders);
        const drift = plain.mesh.nodes.reduce(
          (largest, c, i) => Math.max(largest, Math.abs((moved.mesh.nodes[i] - shift) / scale - c)),
          0,
        );
        expect(drift).toBeLessThan(1e-4);
      },
    );
    fc.assert(property, { seed: 40 + id, numRuns: d === 2 ? 12 : 3, endOnFailure: true });
  });
});

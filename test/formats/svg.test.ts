import { expect, it } from "vitest";
import { SEGMENT } from "../../server/src/fem/cells";
import { writeMesh } from "../../server/src/formats";
import { facetCoordinates } from "../../server/src/mesh/builder";
import { totalVolume } from "../../server/src/mesh/volumes";
import { boxAround } from "../../server/src/numerics/box";
import { curvedSample, textOf, valueAt } from "./samples";

const mesh = curvedSample("triangle", [6, 1, 3, 6, 2]);
const faceGroups = mesh.faceGroups.map(() => ({ name: "</title><script>a & b</script>" }));
const svg = textOf(writeMesh("a.svg", { ...mesh, faceGroups })[0].bytes);
const { min, max } = boxAround(mesh.nodes, 2);
const scale = 800 / Math.max(max[0] - min[0], max[1] - min[1]);

/** Many points along a path of lines and cubics. */
function trace(path: string) {
  const points: number[][] = [];
  for (const [, command, text] of path.matchAll(/([MLC])([^MLCZ]*)/g)) {
    const numbers = text.split(" ").map(Number);
    const from = points.at(-1)!;
    if (command !== "C") points.push(numbers);
    for (let i = 1; command === "C" && i <= 400; i++) {
      const [t, s] = [i / 400, 1 - i / 400];
      points.push(
        [0, 1].map(
          (a) => s ** 3 * from[a] + 3 * s * t * (s * numbers[a] + t * numbers[2 + a]) + t ** 3 * numbers[4 + a],
        ),
      );
    }
  }
  return points;
}

const outlines = (text: string) => [...text.matchAll(/<path d="([^"]*)"/g)].map(([, path]) => trace(path));

it("covers the mesh's area, with y upwards", () => {
  const area = (points: number[][]) =>
    points.reduce((sum, [x, y], i) => sum + (x * points.at(i - 1)![1] - y * points.at(i - 1)![0]) / 2, 0);
  expect(outlines(svg).reduce((sum, points) => sum + area(points), 0) / scale ** 2).toBeCloseTo(totalVolume(mesh), 5);
});

it("follows edges of high order", () => {
  const [outline] = outlines(svg.slice(svg.indexOf('id="order-6"')));
  for (const facet of [0, 1, 2]) {
    const [x, y] = valueAt(SEGMENT, 6, facetCoordinates(mesh, 0, facet), [0.3]);
    const [u, v] = [20 + scale * (x - min[0]), 20 + scale * (max[1] - y)];
    const gaps = outline.slice(1).map(([x1, y1], i) => {
      const [dx, dy, px, py] = [x1 - outline[i][0], y1 - outline[i][1], u - outline[i][0], v - outline[i][1]];
      const t = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy)));
      return Math.hypot(px - t * dx, py - t * dy);
    });
    expect(Math.min(...gaps)).toBeLessThan(0.005);
  }
});

it("has a legend of the orders, and names as text", () => {
  expect(svg.match(/order \d: \d+/g)).toEqual(["order 1: 2", "order 2: 1", "order 3: 2", "order 6: 3"]);
  expect(svg).toContain("<title>&#60;/title&#62;&#60;script&#62;a &#38; b");
  expect(svg).not.toContain("<script");
});

/**
 * Draws the manual's faceted part beside its mesh.
 * Usage: npx esbuild test/docs/solidPicture.ts --bundle --platform=node | node
 */
import { writeFileSync } from "node:fs";
import { checkSpec } from "../../server/src/language/check";
import { curvedFacet, pointOf, pointsOn } from "../../server/src/mesh/facets";
import { crossProduct, dot, minus, type Triple, unit } from "../../server/src/numerics/vectors";
import { solve } from "../../server/src/pipeline/solve";
import { TRIANGLE } from "../../server/src/fem/cells";
import { polygon, stlText, sweep } from "../geometry/data/surfaces";

/** The radius and the height of each corner of a flanged bush. */
const PROFILE = [0.62, 0, 1.6, 0, 1.6, 0.5, 1.1, 0.5, 1.1, 1.5, 0.62, 1.5];
const ring = polygon(24);
const facets: number[][][] = sweep(ring.length, PROFILE.length / 2, (i, j) => {
  const [radius, height] = PROFILE.slice((2 * j) % PROFILE.length);
  return [...ring[i].map((c) => radius * c), height];
});
const { spec } = checkSpec('geometry = solid("bush.stl") mesh = grid(tet, size = 0.8)');
const { mesh, figures } = solve(spec!, { readFile: () => new TextEncoder().encode(stlText(facets)) });

const STEPS = 4;
const border = Array.from({ length: STEPS }, (_, k) => k / STEPS);
const points = Float64Array.from([
  ...border.flatMap((t) => [t, 0]),
  ...border.flatMap((t) => [1 - t, t]),
  ...border.flatMap((t) => [0, 1 - t]),
]);
const rule = { cell: TRIANGLE, count: 3 * STEPS, points };
const curved = mesh.faces.map((face) => {
  const x = pointsOn(curvedFacet(mesh, face), rule);
  return Array.from({ length: rule.count }, (_, q) => pointOf(x, 3, q));
});

const [EYE, RIGHT, LIGHT] = [unit([0, -1, 0.75]), [1, 0, 0], unit([-0.5, -0.6, 0.8])];
const UP = crossProduct(EYE, RIGHT);

/** The painter's algorithm. The part narrows upwards, so of two outlines the higher is the nearer. */
function draw(outlines: Triple[][], left: number, hue: number, caption: string): string {
  const shown = outlines.flatMap((outline) => {
    const [a, b, c] = [0, 1, 2].map((k) => outline[(k * outline.length) / 3]);
    const normal = unit(crossProduct(minus(b, a), minus(c, a)));
    const path = outline.map(
      (p) => `${(left + 110 * dot(p, RIGHT)).toFixed(1)},${(225 - 110 * dot(p, UP)).toFixed(1)}`,
    );
    const fill = `hsl(${hue},45%,${Math.round(66 + 22 * dot(normal, LIGHT))}%)`;
    const depth = Math.max(a[2], b[2], c[2]) + (normal[2] > 0.99 ? (a[2] > 1 ? 9 : 1e-3) : 0);
    // A curved facet on the silhouette shows a sliver even where it faces away.
    const facing = dot(normal, EYE);
    const text = `<polygon points="${path.join(" ")}" fill="${fill}"/>`;
    return facing > -0.3 ? [{ depth: facing > 0 ? depth : depth - 1, text }] : [];
  });
  const polygons = shown.sort((p, q) => p.depth - q.depth).map(({ text }) => text);
  return `${polygons.join("\n")}\n<text x="${left}" y="360" stroke="none" text-anchor="middle">${caption}</text>`;
}

writeFileSync(
  "docs/images/faceted-bush.svg",
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 800 375" font-family="sans-serif" font-size="15">
<rect width="800" height="375" fill="white"/>
<g stroke="#223" stroke-width="0.6" stroke-linejoin="round">
${draw(facets, 200, 40, `${facets.length} facets`)}
${draw(curved, 600, 210, `${figures.elements} tets`)}
</g>
</svg>
`,
);

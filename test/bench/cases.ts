/** The benchmark's specs, written to a scratch folder with the files that they read. */
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

export const ROOT = resolve(__dirname, "../..");
const example = (name: string) => readFileSync(join(ROOT, "examples", `${name}.rpmesh`), "utf8");
const upTo = (text: string, end: string) => text.slice(0, text.indexOf(end));

const squircle = upTo(example("squircle"), "adapt {");

const quadratic = (geometry: string, element: string, size: number, tolerance: number) =>
  `let h = ${size} geometry = ${geometry} mesh = grid(${element}, size = h)
   adapt { tolerance = ${tolerance}, p_max = 2, max_elements = 2000000 }`;

/** gmsh_everyday.py has the same shapes. */
export const EVERYDAY = {
  "drilled plate": quadratic(
    "rectangle([0, 0], [80, 50]) - repeat(circle([10, 25], 6), 4, [20, 0])",
    "triangle",
    0.25,
    1e-3,
  ),
  "bored die": quadratic(
    "box([-0.35, -0.35, -0.35], [0.35, 0.35, 0.35]) & sphere(radius = 0.45) - cylinder([0, 0, -1], [0, 0, 1], 0.16)",
    "tet",
    0.04,
    1e-4,
  ),
  "fine tee": quadratic(
    "cylinder([-200, 0, 0], [200, 0, 0], 50) | cylinder([0, 0, 0], [0, 0, 200], 50)",
    "tet",
    10,
    0.02,
  ),
  "thin pipe": quadratic("cylinder([0, 0, 0], [0, 0, 300], 50) - cylinder([0, 0, 0], [0, 0, 300], 47)", "tet", 6, 0.02),
  "heat sink": quadratic(
    "box([0, 0, 0], [56, 60, 5]) | repeat(box([0, 0, 5], [1, 60, 35]), 12, [5, 0, 0])",
    "tet",
    2.5,
    0.01,
  ),
  block: quadratic("box([0, 0, 0], [1, 1, 1]) - sphere([0.5, 0.5, 0.5], 0.3)", "tet", 0.035, 1e-4),
};

const PIPES =
  "let wall = cylinder([-0.2, 0, 0], [0.2, 0, 0], 0.05) | cylinder([0, 0, 0], [0, 0, 0.2], 0.05) geometry = wall";
const STRUTS = `let struts = union(
  cylinder([0, 0, 0], [5, 5, 5], 0.5), cylinder([5, 0, 0], [0, 5, 5], 0.5),
  cylinder([0, 5, 0], [5, 0, 5], 0.5), cylinder([0, 0, 5], [5, 5, 0], 0.5))`;

export const SPECS = {
  ...EVERYDAY,
  channel: `let body = circle([0.2, 0.2], 0.05) geometry = rectangle([0, 0], [2.2, 0.41]) - body
    mesh = grid(triangle, size = 0.04)
    adapt { tolerance = 1e-7, sizes = [local(on(body), 0.004), local(rectangle([0.2, 0.1], [0.9, 0.3]), 0.012)] }`,
  "airfoil, layers": `let wing = airfoil("naca0012") geometry = circle([0.5, 0], 50) - wing mesh = grid(triangle, size = 10)
    fit { layers = [layer(on(wing), first = 1e-5, count = 25, growth = 1.25)] }
    adapt { tolerance = 1e-7, sizes = [local(on(wing), 0.02)] }`,
  tee: `${PIPES} adapt { tolerance = 1e-5 }`,
  "tee, layers": `${PIPES} mesh = grid(tet, size = 0.025)
    boundaries { inlet = side(xmin), outlet = side(xmax), branch = side(zmax) }
    fit { layers = [layer(named("wall"), first = 3e-4, count = 6, growth = 1.3)] }
    adapt { tolerance = 1e-5 }`,
  "strut cell": `${STRUTS} geometry = struts & box([0, 0, 0], [5, 5, 5]) adapt { tolerance = 1e-3 }`,
  "strut lattice": `${STRUTS}
    geometry = repeat(repeat(repeat(struts, 2, [5, 0, 0]), 2, [0, 5, 0]), 2, [0, 0, 5]) & box([0, 0, 0], [10, 10, 10])
    adapt { tolerance = 2e-3 }`,
  "squircle A": `${squircle} adapt { p_max = 3, refine = absolute(1e-14) }`,
  "squircle, uniform": `${squircle} adapt { p_init = 3, p_max = 3 }`,
  "3D squircle": example("squircle-3d"),
  plate: `let h = 0.04
    geometry = difference(rectangle([0.1, 0.2], [0.9, 0.8]), circle([0.35, 0.5], 0.15), circle([0.7, 0.4], 0.06), circle([0.9, 0.8], 0.2))
    mesh = grid(triangle, size = h) adapt { tolerance = 1e-7 }`,
  part: `let h = 0.1 let middle = [0.5, 0.5, 0.5] let half = [0.35, 0.35, 0.35]
    geometry = box(middle - half, middle + half) & sphere(middle, 0.45) - cylinder([0.5, 0.5, 0], [0.5, 0.5, 1], 0.16)
    mesh = grid(tet, size = h) adapt { tolerance = 1e-4 }`,
  scan: 'geometry = solid("scan.stl")',
};
export type Case = keyof typeof SPECS;

/** A binary STL of a torus with radii 0.28 and 0.12. `height` moves each vertex of its grid off it. */
function torus(around: number, across: number, height: (u: number, v: number) => number) {
  const points = Array.from({ length: around * across }, (_, k) => {
    const [u, v] = [(2 * Math.PI * (k % around)) / around, (2 * Math.PI * Math.floor(k / around)) / across];
    const tube = 0.12 + height(u, v);
    const radius = 0.28 + tube * Math.cos(v);
    return [radius * Math.cos(u), radius * Math.sin(u), tube * Math.sin(v)];
  });
  const bytes = Buffer.alloc(84 + 100 * points.length);
  let at = bytes.writeUInt32LE(2 * points.length, 80);
  points.forEach((_, k) => {
    const [a, b, c, d] = [0, 1, 2, 3].map(
      (n) => points[((k + (n & 1)) % around) + around * ((Math.floor(k / around) + (n >> 1)) % across)],
    );
    for (const triangle of [
      [a, b, d],
      [a, d, c],
    ])
      at = triangle.flat().reduce((to, x) => bytes.writeFloatLE(x + 0.5, to), at + 12) + 2;
  });
  return bytes;
}

/** Writes scan.stl: a lumpy ring of about so many triangles, with the same scanner's noise at any number. */
export function writeScan(triangles: number) {
  const across = Math.round(Math.sqrt(triangles / 5));
  let seed = 1;
  const noise = () => (seed = (16807 * seed) % 2147483647) / 2147483647 - 0.5;
  const height = (u: number, v: number) => 0.015 * Math.sin(3 * u + v) * Math.cos(2 * v) + 0.001 * noise();
  writeFileSync(join(FOLDER, "scan.stl"), torus(Math.round(triangles / 2 / across), across, height));
}

export const FOLDER = mkdtempSync(join(tmpdir(), "rpmesh-bench-"));
export const pathOf = (name: Case) => join(FOLDER, `${name}.rpmesh`);

process.on("exit", () => rmSync(FOLDER, { recursive: true, force: true }));
cpSync(join(ROOT, "examples", "data"), join(FOLDER, "data"), { recursive: true });
for (const [name, text] of Object.entries(SPECS)) writeFileSync(pathOf(name as Case), text.replace(/^output .*$/m, ""));

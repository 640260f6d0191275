/** Regions, boundaries and sizes. */
import { describe, expect, test } from "vitest";
import { curvedElement, curvedFacet, longestEdge, middleOf } from "../../server/src/mesh/facets";
import { areaOf, expectSound, hasVertexAt, solveText, volumeOf } from "../support/meshes";

function met(text: string, quality = 0.3) {
  const result = solveText(text);
  expect([result.missed, result.figures.distance_proved]).toEqual([false, true]);
  expectSound(result.mesh);
  expect(result.figures.min_quality).toBeGreaterThan(quality);
  return result;
}

const tagsOf = (groups) => Object.fromEntries(Object.entries(groups).map(([name, { tag }]) => [name, tag]));
const mean = (values: number[]) => values.reduce((a, b) => a + b) / values.length;

describe.each(["triangle", "quad"])("in %ss", (element) => {
  test("the last region that holds a point wins, and three regions meet in a vertex", () => {
    const { mesh, figures } = met(`geometry = rectangle([0, 0], [3, 2])
      regions { left = rectangle([-1, -1], [1, 3]), hidden = circle([1, 1], 0.6), core = circle([1, 1], 0.5) }
      boundaries { joint = between("left", "inside"), wet = between("core", "hidden") }
      mesh = grid(${element}, size = 0.15) adapt { tolerance = 1e-7 }`);
    expect(tagsOf(figures.regions)).toEqual({ left: 1, hidden: 2, core: 3, inside: 4 });
    expect(tagsOf(figures.faces)).toMatchObject({ joint: 1, wet: 2 });
    expect(figures.regions.core.measure).toBeCloseTo(Math.PI / 4, 6);
    expect(volumeOf(mesh, "left")).toBeCloseTo(2 - 0.18 * Math.PI, 6);
    expect(figures.faces.joint.measure).toBeCloseTo(0.8, 10);
    expect(areaOf(mesh, "wet")).toBeCloseTo(Math.PI, 5);
    expect(hasVertexAt(mesh, [1, 1.6])).toBe(true);
  });

  test("each selector picks its facets, and the last entry wins", () => {
    const { mesh } = met(`let body = circle([1, 1], 0.3) let duct = rectangle([0, 0], [4, 2])
      geometry = duct - body
      boundaries {
        walls = [side(ymin), side(ymax)], inlet = side(xmin), outlet = at([4.2, 0.3]), post = on(body)
        pad = on(rectangle([2.13, -1], [2.9, 0])), spot = within(circle([1.3, 1], 0.3))
      }
      mesh = grid(${element}, size = 0.2) adapt { tolerance = 1e-7 }`);
    const lengths = { walls: 8 - 0.77, inlet: 2, outlet: 2, pad: 0.77, spot: 0.2 * Math.PI, post: 0.4 * Math.PI };
    for (const [name, length] of Object.entries(lengths)) expect(areaOf(mesh, name), name).toBeCloseTo(length, 5);
  });

  test("sizes hold on a selector, in a shape and at a point, and nowhere else", () => {
    const { mesh } = met(`let body = circle([1, 1], 0.3)
      geometry = rectangle([0, 0], [6, 2]) - body
      boundaries { post = on(body) }
      mesh = grid(${element}, size = 0.25)
      adapt { sizes = [local(named("post"), 0.02), local(rectangle([2, 0.7], [3, 1.3]), 0.06), local([0, 0], 0.005)] }`);
    const post = mesh.faces.filter(({ group }) => mesh.faceGroups[group].name === "post");
    expect(Math.abs(Math.log(mean(post.map((face) => longestEdge(curvedFacet(mesh, face)))) / 0.02))).toBeLessThan(
      0.36,
    );
    const elements = [...mesh.cells.keys()].map((e) => curvedElement(mesh, e));
    const sizeNear = (x: number, y: number, reach: number) =>
      mean(elements.filter((own) => Math.hypot(middleOf(own)[0] - x, middleOf(own)[1] - y) < reach).map(longestEdge));
    expect(sizeNear(2.5, 1, 0.25)).toBeLessThan(0.09);
    expect(sizeNear(0, 0, 0.01)).toBeLessThan(0.012);
    expect(sizeNear(5.3, 1, 0.5)).toBeGreaterThan(0.2);
  });

  test.each([
    [0.003, ""],
    [0.004, ""],
    [0.006, ""],
    [0.004, "metric = shape_size"],
  ])("elements of size %s stay at their point, wherever that is, with fit { %s }", (size, fit) => {
    const points = { corner: [0, 0], side: [3, 0], inside: [4.1, 1.3], bend: [1, 0.7] };
    const { mesh } = met(`geometry = rectangle([0, 0], [6, 2]) - circle([1, 1], 0.3)
      mesh = grid(${element}, size = 0.25) fit { ${fit} }
      adapt { sizes = [local(${JSON.stringify(Object.values(points))}, ${size})] }`);
    const elements = [...mesh.cells.keys()].map((e) => curvedElement(mesh, e));
    for (const [name, [x, y]] of Object.entries(points)) {
      const gap = (own) => Math.hypot(middleOf(own)[0] - x, middleOf(own)[1] - y);
      const nearest = elements.reduce((a, b) => (gap(a) < gap(b) ? a : b));
      expect(longestEdge(nearest), name).toBeLessThan(3 * size);
    }
  });
});

test("a size holds with the paper's criteria too, and a narrow well in a formula is not missed", () => {
  const { mesh } = solveText(`geometry = rectangle([0, 0], [1, 1]) mesh = grid(triangle, size = 0.3)
    adapt { refine = absolute(0), sizes = [0.002 + 100 * hypot(x - 0.41, y - 0.57)] }`);
  const smallest = Math.min(...[...mesh.cells.keys()].map((e) => longestEdge(curvedElement(mesh, e))));
  expect(smallest).toBeLessThan(0.004);
  expect(mesh.cells.length).toBeLessThan(2000);
});

test.each(["tet", "hex"])("in %ss, a ball across a joint, and a round patch on a face", (element) => {
  const { figures } = met(
    `regions { lower = box([0, 0, 0], [2, 2, 1]), upper = box([0, 0, 1], [2, 2, 2]), ball = sphere([1, 1, 1.3], 0.5) }
     boundaries { joint = between("lower", "upper"), load = within(sphere([1, 1, 0], 0.4)) }
     mesh = grid(${element}, size = 0.4) adapt { tolerance = 1e-3 }`,
    0.1,
  );
  expect(figures.regions.ball.measure).toBeCloseTo(Math.PI / 6, 2);
  expect(figures.faces.joint.measure).toBeCloseTo(4 - 0.16 * Math.PI, 2);
  expect(figures.faces.load.measure).toBeCloseTo(0.16 * Math.PI, 2);
});

test("a patch on a side of the grid has its round rim, and the rest of the side keeps its name", () => {
  const { figures } = met(`geometry = sphere([1, 1, 1], 0.5) fit { keep = outside }
    boundaries { jet = within(sphere([0, 1.1, 0.9], 0.2)) }
    mesh = grid(tet, size = 0.5, min = [0, 0, 0], max = [2, 2, 2]) adapt { tolerance = 1e-4 }`);
  expect(figures.faces.jet.measure).toBeCloseTo(0.04 * Math.PI, 3);
  expect(figures.faces.xmin.measure).toBeCloseTo(4 - 0.04 * Math.PI, 3);
});

test("sizes that max_elements cuts short are said to be", () => {
  const { findings, figures } = solveText(
    "geometry = circle(radius = 1) adapt { sizes = [0.01], max_elements = 3000 }",
  );
  expect(findings.map(({ code }) => code)).toContain("sizes-limited");
  expect(figures.elements).toBeLessThanOrEqual(3000);
});

test("a region named inside or outside joins the rest of that name, and keeps its surface", () => {
  const { mesh, figures } = solveText(`let pad = circle([0.5, 0.5], 0.3)
    geometry = rectangle([0, 0], [2, 1])
    regions { inside = pad, outside = circle([1.5, 0.5], 0.3) }
    boundaries { rim = between("inside", "outside") }`);
  expect(tagsOf(figures.regions)).toEqual({ inside: 1, outside: 2 });
  expect(volumeOf(mesh, "inside")).toBeCloseTo(2 - 0.09 * Math.PI, 4);
  for (const name of ["pad", "rim"]) expect(areaOf(mesh, name)).toBeCloseTo(0.6 * Math.PI, 4);
});

test.each([
  ["regions { a = circle(radius = 1), b = circle(radius = 2) }", "empty-region", "a"],
  ["geometry = circle(radius = 1) boundaries { inlet = side(xmin) }", "no-facet", "side(xmin)"],
  ['geometry = circle(radius = 1) adapt { sizes = [local(named("xmin"), 0.1)] }', "no-facet", 'named("xmin")'],
  ["geometry = circle(radius = 1) adapt { sizes = [0.1 + x] }", "size-not-positive", "0.1 + x"],
])("%s is refused as %s", (text, code, culprit) => {
  const start = text.lastIndexOf(culprit === "a" ? "a =" : culprit);
  expect(() => solveText(text)).toThrow(
    expect.objectContaining({ code, span: { start, end: start + culprit.length } }),
  );
});

/** From a solve to the selectors that a click on one of its facets is offered. */
import { expect, test } from "vitest";
import { SpecDocument } from "../../../server/src/language/service";
import { smoothFaces } from "../../../server/src/pipeline/scene/smoothFaces";
import { solve } from "../../../server/src/pipeline/solve";
import { unpack } from "../../../webview/src/model/unpack";

function meshed(text: string) {
  const document = new SpecDocument(text);
  const result = solve(document.spec!, { readFile: () => expect.unreachable() });
  const { faces, ...packed } = smoothFaces(result);
  const [ofFacets, points, d] = [unpack(packed.ofFacets), unpack(packed.points), result.mesh.dimension];
  const pointOf = (facet: number) => [...points.subarray(d * facet, d * facet + d)];
  /** For the facet nearest a point. */
  const choices = (...near: number[]) => {
    const away = (facet: number) => Math.hypot(...pointOf(facet).map((x, axis) => x - near[axis]));
    const facet = [...ofFacets.keys()].reduce((a, b) => (away(b) < away(a) ? b : a));
    return document.selectorsFor(faces, ofFacets[facet], pointOf(facet));
  };
  const offered = (...near: number[]) =>
    choices(...near).map(({ text, faces }) => `${text.replace(/^at\(.*/, "at")} ${faces.length}`);
  return { faces, result, choices, offered };
}

test("a side, a named shape or a point, whichever picks the face alone", () => {
  const { faces, offered } = meshed(`
    let body = circle([1, 1], 0.3)
    let bolt = circle([2.2, 1.4], 0.15)
    let bolts = repeat(bolt, 2, [1, 0])
    let notch = rectangle([2, -1], [3, 0.5])
    geometry = rectangle([0, 0], [4, 2]) - body - bolts - notch
    mesh = grid(triangle, size = 0.25)`);
  expect(faces).toHaveLength(11);
  expect(offered(0, 1)).toEqual(["side(xmin) 1", "at 1"]);
  expect(offered(1.3, 1)).toEqual(["on(body) 1", "at 1"]);
  expect(offered(1, 0)).toEqual(["at 1", "side(ymin) 2"]);
  expect(offered(2.5, 0.5)).toEqual(["at 1", "on(notch) 3"]);
  // The first bolt hole is where its let has it, but the second is not.
  expect(offered(3.35, 1.4)).toEqual(["at 1", "on(bolts) 2"]);
});

test("a shape that is moved on its way into the geometry is not offered, and a list is", () => {
  const { offered } = meshed(`
    let hole = circle(radius = 0.3)
    let pins = [circle([2 + i, 1], 0.2) for i in range(2)]
    geometry = rectangle([0, 0], [4, 2]) - translate(hole, [1, 1]) - union(pins)
    mesh = grid(triangle, size = 0.25)`);
  expect(offered(1.3, 1)).toEqual(["at 1"]);
  expect(offered(2.2, 1)).toEqual(["at 1", "on(union(pins)) 2"]);
});

test("an interface goes by its regions", () => {
  const { offered } = meshed(`
    geometry = circle(radius = 0.5)
    mesh = grid(triangle, 8, min = [-1, -1], max = [1, 1])
    fit { keep = both }`);
  expect(offered(0.5, 0)).toEqual(['between("inside", "outside") 1', "at 1"]);
  expect(offered(0, 1)).toEqual(["side(ymax) 1", "at 1"]);
});

test("a cylinder has three faces, and the point for its wall is on the wall and has few digits", () => {
  const { faces, offered, choices } = meshed(
    "let rod = cylinder([0, 0, 0], [0, 0, 2], 1) geometry = rod mesh = grid(tet, size = 0.7) adapt { tolerance = 0.01 }",
  );
  expect(faces).toHaveLength(3);
  expect(offered(0, 0, 2)).toEqual(["side(zmax) 1", "at 1", "on(rod) 3"]);
  const [{ text }] = choices(1, 0, 1);
  expect(text).toMatch(/^at\(\[(-?\d(\.\d{1,3})?(, )?){3}\]\)$/);
  const [x, y] = JSON.parse(text.slice(3, -1));
  expect(Math.hypot(x, y)).toBeCloseTo(1, 1);
});

test("a point picks a whole circle, so an arc between two regions goes by those", () => {
  const { offered } = meshed(`
    regions { low = rectangle([0, 0], [2, 1]), high = rectangle([0, 1], [2, 2]), disc = circle([1, 1], 0.5) }
    mesh = grid(triangle, size = 0.3)`);
  expect(offered(1, 0.5)).toEqual(['between("low", "disc") 1', "at 2"]);
  expect(offered(0.2, 1)).toEqual(["at 1", 'between("low", "high") 2']);
});

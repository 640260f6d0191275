/** Finding one's way in a mesh, without a browser. */
import { describe, expect, it } from "vitest";
import { drawFacets } from "../../webview/src/drawing/solid";
import { ExactSurface } from "../../webview/src/drawing/outline";
import { axesOf, orbited, pixelOf } from "../../webview/src/model/camera";
import { cutCoordinate, steppedCut } from "../../webview/src/model/cut";
import { qualityCounts, withBin } from "../../webview/src/model/histogram";
import { frameShape, frameSubset, goToElement, stepThroughWorst } from "../../webview/src/model/navigation";
import { parseNumber } from "../../webview/src/model/numbers";
import { pick } from "../../webview/src/model/picking";
import { withHidden, withIsolated } from "../../webview/src/model/subsets";
import { distance } from "../../webview/src/model/vector";
import { MIDDLE_CUT } from "../../webview/src/model/view";
import { checkSpec } from "../../server/src/language/check";
import { solve } from "../../server/src/pipeline/solve";
import type { Point, SceneSurface } from "../../server/src/protocol";
import { ballResult, RADIUS, sceneOf, sessionWith } from "./samples";

const [flat, solid] = [ballResult("quad"), ballResult("hex", { cells: 4, order: 2 })];
const count = (flags: Uint8Array) => flags.reduce((a, b) => a + b, 0);
const pointsIn = (ends: readonly number[], shift: Point = [0, 0, 0]) =>
  Array.from({ length: ends.length / 3 }, (_, i) => shift.map((by, a) => ends[3 * i + a] + by) as unknown as Point);
const lengthOf = (points: readonly Point[]) =>
  points.reduce((sum, point, i) => sum + (i % 2 ? distance(point, points[i - 1]) : 0), 0);

describe("a small body in a far field", () => {
  const BODY = "sphere([10, 5, 3], 0.25)";
  const CENTRE: Point = [10, 5, 3];
  const text = `geometry = box([-50, -50, -50], [50, 50, 50]) - ${BODY}\nmesh = grid(tet, size = 25)`;
  const result = solve(checkSpec(text).spec!, { readFile: () => expect.unreachable() });
  const session = sessionWith(result);
  const first = session.frame()!;

  it("starts cut open through the body, which the camera orbits about", () => {
    expect(first.cut.on).toBe(true);
    expect(cutCoordinate(first.cut, first.bounds)).toBeCloseTo(10, 1);
    const turned = orbited(first.camera, 90, -40, first.pivot);
    const [before, after] = [first.camera, turned].map((camera) => pixelOf(camera, first.viewport, CENTRE));
    expect(Math.hypot(after[0] - before[0], after[1] - before[1])).toBeLessThan(0.5);
  });

  it("has a cut whose steps stop in the body, and shrink with the view", () => {
    const places: number[] = [];
    for (let cut = MIDDLE_CUT; cut.at < 0.7; places.push(cutCoordinate(cut, first.bounds))) {
      cut = steppedCut(cut, 1, first.camera.span, first.bodies, first.bounds);
    }
    expect(places.filter((place) => Math.abs(place - 10) < 0.25)).toHaveLength(1);
    const close = steppedCut(first.cut, -1, 1, first.bodies, first.bounds);
    expect(cutCoordinate(first.cut, first.bounds) - cutCoordinate(close, first.bounds)).toBeCloseTo(1 / 32, 6);
  });

  it("is framed and uncovered from the cursor, though the cut was off", () => {
    session.choose({ cut: { ...MIDDLE_CUT, on: false } });
    session.highlight = [{ start: text.indexOf(BODY), end: text.indexOf(BODY) + BODY.length }];
    frameShape(session, session.frame()!);
    const { camera, cut, bounds } = session.frame()!;
    expect(distance(camera.target, CENTRE)).toBeLessThan(0.03);
    expect(camera.span).toBeLessThan(1.2);
    expect([cut.on, Math.abs(cutCoordinate(cut, bounds) - CENTRE[cut.axis]) < 0.03]).toEqual([true, true]);
  });

  it("has a round exact surface, and round facets", () => {
    const { surface, centre } = first.geometry!;
    const rim = pointsIn(new ExactSurface(surface as SceneSurface).outline(axesOf(first.camera)[2]), centre).filter(
      (point) => distance(point, CENTRE) < 1,
    );
    expect(lengthOf(rim) / (2 * Math.PI * 0.25)).toBeCloseTo(1, 1);
    expect(Math.min(...rim.map((point) => distance(point, CENTRE)))).toBeGreaterThan(0.99 * 0.25);

    const { mesh } = first;
    const slots = [...mesh.faces.keys()].filter((slot) => distance(mesh.centroid(mesh.slotElements[slot]), CENTRE) < 2);
    expect(drawFacets(mesh, slots, false).triangles.length / 3).toBeGreaterThan(4 * slots.length);
  });
});

it("takes two separate bodies for no cavity", () => {
  const text = "geometry = box([0, 0, 0], [1, 1, 1]) | box([2, 0, 0], [3, 1, 1])\nmesh = grid(tet, size = 0.5)";
  const { mesh, cut } = sessionWith(solve(checkSpec(text).spec!, { readFile: () => expect.unreachable() })).frame()!;
  expect([mesh.cavities, cut.on]).toEqual([[], false]);
});

it("outlines a shape by its silhouette, and by its section where it is cut", () => {
  const { surface, centre } = sceneOf(solid).geometry!;
  const plane = { axis: 0, at: -centre[0], keepAbove: false };
  const outline = (isCut: boolean) =>
    pointsIn(new ExactSurface(surface as SceneSurface).shapeOutline([0, 0, 1], [true], plane, [isCut]), centre);
  expect(lengthOf(outline(false)) / (2 * Math.PI * RADIUS)).toBeCloseTo(1, 1);
  expect(lengthOf(outline(true)) / (2 * Math.PI * RADIUS)).toBeCloseTo(1.5, 1);
  expect(Math.max(...outline(true).map(([x]) => x))).toBeLessThan(1e-6);
});

describe("the legend", () => {
  it("hides and isolates an order", () => {
    const session = sessionWith(flat);
    const { mesh } = session.frame()!;
    const second = { kind: "order", name: "2" } as const;
    const after = (choices: object) => (session.choose(choices), count(session.frame()!.shown));
    expect(after(withHidden(session.view, second, true))).toBe(60);
    expect(after(withIsolated(session.view, mesh, second))).toBe(4);
    expect(after(withIsolated(session.view, mesh, second))).toBe(64);
  });

  it("draws an isolated interface whole, with each facet once", () => {
    const session = sessionWith(solid);
    session.choose(withIsolated(session.view, session.frame()!.mesh, { kind: "group", name: "ball" }));
    const { slots, mesh } = session.frame()!;
    expect(slots.map((slot) => mesh.groupNames[mesh.faces.get(slot)!.group])).toEqual(Array(24).fill("ball"));
  });

  it("frames a side that faces away by turning round, and a buried region by cutting", () => {
    const session = sessionWith(solid);
    frameSubset(session, { kind: "group", name: "xmin" });
    const { camera } = session.frame()!;
    expect([camera.target[0], Math.sign(axesOf(camera)[2][0])]).toEqual([-1, -1]);

    session.choose({ cut: { ...MIDDLE_CUT, on: false }, hiddenRegions: ["inside"] });
    frameSubset(session, { kind: "region", name: "inside" });
    const { slots, mesh } = session.frame()!;
    expect(slots.some((slot) => mesh.regions[mesh.slotElements[slot]] === 0)).toBe(true);
  });
});

it("steps through the elements from the worst, and back", () => {
  const session = sessionWith(flat);
  session.choose({ colour: "error" });
  const visit = (step: number) => (stepThroughWorst(session, session.frame()!, step), session.frame()!.marked!.element);
  const visited = [1, 1, 1, 1, -1].map(visit);
  const { errors } = session.frame()!.mesh;
  expect(visited.slice(0, 4).map((e) => errors[e])).toEqual([...errors].sort((a, b) => b - a).slice(0, 4));
  expect([new Set(visited).size, visited[4]]).toEqual([4, visited[2]]);
});

it("filters by the histogram, until the user goes to an element that it hides", () => {
  const session = sessionWith(flat);
  const { quality } = session.frame()!.mesh;
  session.choose({ qualityBins: withBin(undefined, 17, true) });
  const poor = quality.filter((each) => each < 0.9).length;
  expect(poor).toBeGreaterThan(0);
  expect([
    count(session.frame()!.shown),
    qualityCounts(quality)
      .slice(0, 18)
      .reduce((a, b) => a + b),
  ]).toEqual([poor, poor]);
  goToElement(session, session.frame()!, { element: quality.findIndex((each) => each > 0.9) });
  expect(count(session.frame()!.shown)).toBe(64);
  expect(qualityCounts(Float32Array.of(-1, NaN, 1)).filter(Boolean)).toEqual([2, 1]);
});

it("orbits about the picked point", () => {
  const session = sessionWith(solid);
  const point: Point = [0, 0.8, 0.7];
  pick(session, session.frame()!, { element: 0, point }, "pointer");
  const { camera, viewport, pivot } = session.frame()!;
  const after = pixelOf(orbited(camera, 70, 30, pivot), viewport, point);
  pixelOf(camera, viewport, point).forEach((value, a) => expect(after[a]).toBeCloseTo(value, 9));
});

it("reads a typed number with a point or a comma, and nothing else", () => {
  expect([" -2.5 ", "0,25", "1e-3", "", "0x10", "1e999", "two"].map(parseNumber)).toEqual([
    -2.5,
    0.25,
    1e-3,
    ...Array(4).fill(undefined),
  ]);
});

import { describe, expect, it } from "vitest";
import { sceneOfResult } from "../../server/src/pipeline/scene";
import { alongAxis, axesOf, OBLIQUE, pointUnder, zoomed } from "../../webview/src/model/camera";
import { colouring, RAMP } from "../../webview/src/model/colours";
import { formatNumber, roundLength } from "../../webview/src/model/numbers";
import { defaultCut, innerBodies } from "../../webview/src/model/cut";
import type { Mesh } from "../../webview/src/model/mesh";
import { stepThroughWorst } from "../../webview/src/model/navigation";
import { exposedSlots, filteredElements, shownElements } from "../../webview/src/model/selection";
import { DEFAULT_VIEW, MIDDLE_CUT, restoreView } from "../../webview/src/model/view";
import { ballResult, NEUTRAL, sceneOf, sessionWith } from "./samples";

const count = (flags: Uint8Array) => flags.reduce((a, b) => a + b, 0);
const [flat, solid] = [ballResult("quad"), ballResult("hex", { cells: 4, order: 2 })];

describe("colours", () => {
  const mesh = sceneOf(flat).mesh(2);

  it("lists the orders that occur, in the colours that their elements get", () => {
    const { legend, ofElement } = colouring(mesh, "order", NEUTRAL);
    expect(legend.entries.map(({ label, count }) => `${label}: ${count}`)).toEqual([
      "p = 1: 28",
      "p = 2: 4",
      "p = 4: 32",
    ]);
    for (const entry of legend.entries)
      expect(mesh.regions.filter((_, e) => ofElement(e) === entry.colour).length).toBe(entry.count);
  });

  it("counts an interface facet once, and lists fitted groups first", () => {
    const { entries } = colouring(mesh, "boundary", NEUTRAL).legend;
    expect(entries.map(({ label, count }) => `${label} ${count}`)).toEqual([
      "ball 16",
      "xmin 8",
      "xmax 8",
      "ymin 8",
      "ymax 8",
    ]);
    expect(new Set(entries.map(({ colour }) => colour)).size).toBe(5);
  });

  it("gives a fit error to the elements on both sides of a fitted facet, and to no others", () => {
    const { legend, ofElement } = colouring(mesh, "error", NEUTRAL);
    expect(mesh.regions.filter((_, e) => ofElement(e) !== NEUTRAL).length).toBe(12 + 16);
    expect(legend.ramp).toEqual(["1e-14", "1e-10"]);
  });

  it("gives each region, order and group its measure", () => {
    const measures = (mode: "region" | "order" | "boundary") =>
      colouring(mesh, mode, NEUTRAL).legend.entries.map(({ measure }) => measure!);
    expect(measures("region")[0]).toBeCloseTo(Math.PI * 0.6 ** 2, 5);
    expect(measures("order").reduce((a, b) => a + b)).toBeCloseTo(4, 10);
    expect(measures("boundary")[0]).toBeCloseTo(2 * Math.PI * 0.6, 5);
    expect(measures("boundary")[1]).toBeCloseTo(2, 10);
  });

  it("colours by distance over tolerance, and counts the elements that exceed it", () => {
    // The sagitta of the longest chords, which run from an axis to the direction (2, 1).
    const sagitta = 0.6 * (1 - Math.cos(Math.atan(0.5) / 2));
    const linear = { ...flat, ...flat.stages[1], stages: flat.stages.slice(0, 2) };
    const judged = (tolerance?: number) => {
      const chords = sceneOf({ ...linear, figures: { ...flat.figures, tolerance } }).mesh(1);
      expect(Math.max(...chords.distances)).toBeCloseTo(sagitta, 6);
      return colouring(chords, "distance", NEUTRAL).legend;
    };
    expect(judged(0.9 * sagitta)).toMatchObject({
      title: "Distance / tolerance",
      ramp: ["0", "1"],
      entries: [{ label: "over 1", count: 16 }, {}],
    });
    expect(judged(1.1 * sagitta).entries).toMatchObject([{ label: "no fitted facet" }]);
    expect(judged()).toMatchObject({ title: "Distance", ramp: ["0", "0.016"] });
  });

  it("colours by size, and a uniform grid in one colour", () => {
    const { legend, ofElement } = colouring(sceneOf(flat).mesh(0), "size", NEUTRAL);
    expect(legend.ramp).toEqual(["0.13", "0.25"]);
    expect(new Set(Array.from(mesh.regions, (_, e) => ofElement(e)))).toEqual(new Set([RAMP.at(-1)]));
    const bent = colouring(mesh, "size", NEUTRAL);
    const [smallest, largest] = [Math.min, Math.max].map((pick) => mesh.sizes.indexOf(pick(...mesh.sizes)));
    expect([bent.ofElement(smallest) === RAMP.at(-1), bent.ofElement(largest)]).toEqual([false, RAMP.at(-1)]);
  });

  it("sets inverted elements apart from the quality ramp", () => {
    const spoilt = sceneOf(flat).mesh(0);
    spoilt.quality.set([-0.2, 0.5]);
    const { legend, ofElement } = colouring(spoilt, "quality", NEUTRAL);
    expect(legend).toMatchObject({
      ramp: ["0.5", "1"],
      entries: [{ label: "inverted", colour: ofElement(0), count: 1 }],
    });
    expect([ofElement(1), ofElement(2)]).toEqual([RAMP[0], RAMP.at(-1)]);
  });
});

describe("the cut", () => {
  const mesh = sceneOf(solid).mesh(0);
  const shown = (cut: object, hidden: string[] = []) =>
    shownElements(
      mesh,
      filteredElements(mesh, hidden, [], undefined),
      { ...MIDDLE_CUT, spareCore: false, ...cut },
      mesh.bounds,
    );

  it("keeps whole elements on either side, and a layer whose centres lie on it", () => {
    expect(
      [{}, { at: 0.3 }, { at: 0.3, keepAbove: true }, { at: 0.375 }, { on: false }].map((cut) => count(shown(cut))),
    ).toEqual([32, 16, 48, 32, 64]);
  });

  it("can spare the inner region, unless that is all there is to cut", () => {
    expect([count(shown({ spareCore: true })), count(shown({ spareCore: true }, ["outside"]))]).toEqual([32 + 4, 4]);
  });

  it("lays bare only the facets that nothing covers", () => {
    expect(exposedSlots(mesh, shown({}), false)).toHaveLength(2 * 16 + 4 * 8);
    expect(exposedSlots(mesh, shown({ on: false }, ["outside"]), false)).toHaveLength(24);
  });

  it("is on at first only where something is hidden inside", () => {
    const oneRegion = { ...solid.stages[0], mesh: { ...solid.stages[0].mesh, regions: new Int32Array(64) } };
    const isCut = (each: Mesh) => defaultCut(each, innerBodies(each)).on;
    const firstCut = (stage: typeof oneRegion) => isCut(sceneOf({ ...solid, stages: [stage] }).mesh(0));
    expect([isCut(mesh), firstCut(oneRegion), firstCut({ ...oneRegion, fitted: [] })]).toEqual([true, true, false]);
  });
});

describe("the camera", () => {
  it("looks from the end of the axis that is asked for", () => {
    for (const axis of [0, 1, 2]) {
      expect(axesOf(alongAxis(axis, false))[2][axis]).toBeCloseTo(1);
      expect(axesOf(alongAxis(axis, true))[2][axis]).toBeCloseTo(-1);
    }
  });

  it("keeps the point under the pointer while it zooms", () => {
    const { camera, viewport, bounds } = sessionWith(solid).frame()!;
    const before = pointUnder(camera, viewport, 31, 250);
    const after = pointUnder(zoomed(camera, 7, before, bounds), viewport, 31, 250);
    after.forEach((value, axis) => expect(value).toBeCloseTo(before[axis], 12));
  });
});

describe("a session", () => {
  it("keeps its camera for a new solve of the same model, but not for a model elsewhere", () => {
    const session = sessionWith(flat);
    session.aim(session.frame()!, { ...session.frame()!.camera, span: 0.01 });
    for (const update of sceneOfResult(ballResult("triangle"))) session.scenes.receive(update);
    expect(session.frame()!.camera.span).toBe(0.01);
    for (const update of sceneOfResult(ballResult("quad", { shift: 50 }))) session.scenes.receive(update);
    expect(session.frame()!.camera.target[0]).toBeCloseTo(50);
  });

  it("shows the stages of a slow solve, and the last good mesh once that solve fails", () => {
    const session = sessionWith(flat);

    session.scenes.receive(sceneOfResult(ballResult("triangle"))[0]);
    expect(session.frame()!.mesh.count).toBe(64);
    session.slow = true;
    expect(session.frame()!.mesh.count).toBe(128);
    session.scenes.stopped = true;
    expect(session.frame()).toMatchObject({ stage: 2, mesh: { count: 64 } });
  });

  it("uncovers the worst element, though it is buried and its region is hidden", () => {
    const session = sessionWith(solid);
    session.choose({ hiddenRegions: ["inside", "outside"], cut: { ...MIDDLE_CUT, on: false } });
    stepThroughWorst(session, session.frame()!, 1);
    const { marked, mesh, shown } = session.frame()!;
    expect(mesh.quality[marked!.element]).toBe(Math.min(...mesh.quality));
    expect(exposedSlots(mesh, shown, false).map((slot) => mesh.slotElements[slot])).toContain(marked!.element);
  });
});

it("restores sound choices and drops the rest", () => {
  const camera = { ...OBLIQUE, target: [1, 2, 3], span: 2, min: [0, 0, 0], max: [1, 1, 1] };
  const sound = {
    ...DEFAULT_VIEW,
    colour: "quality",
    nodes: true,
    hiddenRegions: ["a"],
    hiddenOrders: ["2"],
    qualityBins: [0, 3],
    cut: MIDDLE_CUT,
    camera,
  };
  expect(restoreView(JSON.parse(JSON.stringify(sound)))).toEqual(sound);
  const unsound = {
    colour: "mauve",
    edges: 0,
    hiddenRegions: 3,
    qualityBins: [1],
    cut: { ...MIDDLE_CUT, axis: 7 },
    camera: { ...camera, target: [null] },
  };
  expect(restoreView(unsound)).toEqual(DEFAULT_VIEW);
});

it("writes numbers briefly", () => {
  expect([0, 0.25, 1234, 1e-7, -2.345e-11, 1e10, 9.99e-5].map((value) => formatNumber(value)).join(" ")).toBe(
    "0 0.25 1200 1e-7 -2.3e-11 1e10 1e-4",
  );
  expect([0.3, 7, 19].map(roundLength)).toEqual([0.2, 5, 10]);
});

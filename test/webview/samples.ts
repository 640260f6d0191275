/** Results made without the solver: a grid on [-1, 1]^d, whose middle block is bent into a ball. */
import { type ElementName, ELEMENTS } from "../../server/src/fem/cells";
import type { Shape } from "../../server/src/geometry/shape";
import { evenLines, makeGrid } from "../../server/src/mesh/grid";
import { elementNodes, type Mesh } from "../../server/src/mesh/mesh";
import { numberNodes } from "../../server/src/mesh/numbering";
import { elementQualities, orderCounts } from "../../server/src/mesh/quality";
import { changeOrders, Space } from "../../server/src/mesh/space";
import { topologyOf, widen } from "../../server/src/mesh/topology";
import { vectorOf } from "../../server/src/numerics/box";
import type { Result, Stage } from "../../server/src/pipeline/result";
import { sceneOfResult } from "../../server/src/pipeline/scene";
import { Scenes } from "../../webview/src/model/scene";
import { Session } from "../../webview/src/model/session";

export const RADIUS = 0.6;
export const NEUTRAL = 0x808080;
export const BALL_SPAN = { start: 11, end: 31 };

interface Options {
  cells?: number;
  order?: number;
  /** Added to every x. */
  shift?: number;
  name?: string;
}

function ball(dimension: 2 | 3, shift: number, name: string): Shape {
  const value = (x: number, y: number, z: number) => Math.hypot(x - shift, y, z) - RADIUS;
  const gradient = (x: number, y: number, z: number, out: Float64Array) => {
    out.set([x - shift, y, z].map((c) => c / Math.hypot(x - shift, y, z)));
    return value(x, y, z);
  };
  const range = (x: number, y: number, z: number, radius: number, out: Float64Array) =>
    out.set([value(x, y, z) - radius, value(x, y, z) + radius]);
  const backgrounds = (): Mesh[] => [];
  return {
    dimension,
    levelSet: { value, gradient, range },
    originAt: () => ({ name, span: BALL_SPAN }),
    patches: [],
    backgrounds,
  } as unknown as Shape;
}

function bend(mesh: Mesh, strength: number, shift: number) {
  const space = new Space(mesh);
  const x = space.positions();
  for (let i = 0; i < x.length; i += mesh.dimension) {
    const point = x.subarray(i, i + mesh.dimension);
    const ring = 2 * Math.max(...point.map(Math.abs));
    const weight = strength * (ring < 1 ? ring ** 2 : 2 - ring);
    const factor = ring && 1 - weight + (weight * RADIUS * ring) / Math.hypot(...point);
    point.set(point.map((c, axis) => c * factor + (axis === 0 ? shift : 0)));
  }
  space.constrain(x);
  return space.meshAt(x);
}

export function ballResult(
  element: ElementName,
  { cells = 8, order = 4, shift = 0, name = "ball" }: Options = {},
): Result {
  const d = ELEMENTS[element].dimension as 2 | 3;
  const box = { min: vectorOf(() => -1), max: vectorOf(() => 1) };
  const grid = makeGrid(element, evenLines(box, Array(d).fill(cells)), "diagonal");
  const regions = grid.regions.map((_, e) => Number(elementNodes(grid, e).some((c) => Math.abs(c) > 0.5 + 1e-9)));
  const topology = topologyOf(grid);
  const interfaces = [...regions.keys()].flatMap((e) =>
    ELEMENTS[element].facets.flatMap((_, facet) =>
      regions[e] === 0 && regions[topology.neighbour(e, facet)] === 1 ? [{ element: e, facet, group: 2 * d }] : [],
    ),
  );
  const marked: Mesh = {
    ...grid,
    regions,
    regionGroups: [{ name: "inside" }, { name: "outside" }],
    faces: [...grid.faces, ...interfaces],
    faceGroups: [...grid.faceGroups, { name }],
  };
  const [nearInside, nearOutside] = [0, 1].map((region) =>
    widen(
      grid,
      Uint8Array.from(regions, (each) => Number(each === region)),
      1,
    ),
  );
  const orders = grid.orders.map((_, e) => (nearInside[e] && nearOutside[e] ? order : 2 - regions[e]));
  const meshes = {
    start: bend(marked, 0, shift),
    "linear fit": bend(marked, 1, shift),
    refined: bend(changeOrders(marked, orders), 1, shift),
  };
  const stages = Object.entries(meshes).map(([stageName, mesh], i): Stage => {
    const error = 10 ** -(3 + i * i * 2);
    return {
      figures: {
        name: stageName,
        dofs: d * numberNodes(mesh).trueCount,
        fit_error: error,
        iterations: 0,
        krylov_iterations: 0,
        seconds: 0,
      },
      mesh,
      fitted: interfaces.map((_, k) => ({
        face: grid.faces.length + k,
        error: error / (1 + k) ** 2,
        origin: { name, span: BALL_SPAN },
      })),
    };
  });
  const { mesh, fitted, figures } = stages[2];
  const quality = elementQualities(mesh);
  const dofs = figures.dofs;
  return {
    mesh,
    fitted,
    quality,
    targetQuality: quality,
    shape: ball(d, shift, name),
    stages,
    figures: {
      dimension: d,
      elements: regions.length,
      orders: orderCounts(mesh),
      dofs,
      dofs_with_constrained: dofs,
      dofs_uniform: d * (cells * order + 1) ** d,
      dofs_written: d * (cells * order + 1) ** d,
      fit_error: figures.fit_error,
      max_node_error: 0,
      max_distance: 2e-6,
      valid: true,
      min_quality: Math.min(...quality),
      min_target_quality: Math.min(...quality),
      volume: 2 ** d,
      stages: stages.map((stage) => stage.figures),
      seconds: 0.25,
    },
    findings: [],
    missed: false,
  };
}

/** The finished scene of a result, as the viewer holds it after a trip through JSON. */
export function sceneOf(result: Result) {
  const scenes = new Scenes();
  for (const update of sceneOfResult(result)) scenes.receive(JSON.parse(JSON.stringify(update)));
  return scenes.finished!;
}

export function sessionWith(result: Result) {
  const theme = { background: 0, foreground: 0, neutral: NEUTRAL, surface: 0, backgroundMesh: 0, contrast: false };
  const session = new Session(theme);
  session.viewport = { width: 400, height: 300 };
  for (const update of sceneOfResult(result)) session.scenes.receive(update);
  return session;
}

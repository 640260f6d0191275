/** TMOP on the elements behind facets that have been laid on the surface. */
import { Plane } from "../geometry/levelSets/plane";
import { elementQuality, roughQualities, tangledElements } from "../mesh/quality";
import { changeOrders, Space } from "../mesh/space";
import { widen } from "../mesh/topology";
import { type Vector, vectorOf } from "../numerics/box";
import { minimise } from "../solver/newton";
import type { Surface } from "../solver/penalty";
import { straighten } from "./curvedFit";
import type { FitContext, Fitting } from "./fitting";
import type { Laid } from "./laying";
import { emphasisedGoal, newtonOptions } from "./morph";
import { keptInPlanes, type SurfaceRules } from "./nodeRules";

/** Curved elements below this quality are worth another solve. */
const WORTH_POLISHING = { 2: 0.75, 3: 0.45 };
const AXES: Vector[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** Untangling gives up the fit where an element would fall below this quality, and the mesh is refined there instead. */
const LEAST_QUALITY = 0.06;

/**
 * Makes a laid mesh valid. Where it is tangled it is straightened, and the surface's nodes are then drawn back
 * to their places as far as quality allows. Also returns the elements whose facets may have changed.
 */
export function untangle(
  context: FitContext,
  linear: Fitting,
  { space, rules, x: wanted, mesh }: Laid,
): { fitting: Fitting; moved: Uint8Array } {
  const tangled = tangledElements(mesh);
  if (!tangled.includes(1)) return { fitting: { ...linear, mesh }, moved: tangled };
  const partly = straighten(mesh, tangled, linear.leastOrders);
  const start = partly?.mesh ?? changeOrders(linear.mesh, mesh.orders);
  const moved = partly ? widen(mesh, partly.straight, 2) : mesh.orders.map(() => 1);
  const d = mesh.dimension;
  const x = new Space(start).positions();
  const { fixed, sliding, fitted: curved } = keptInPlanes(rules, x, d);
  const fitted = new Map<number, Surface[]>();
  for (const node of curved.keys()) {
    if (node < mesh.vertexCount) fixed[node] = 1;
    else
      fitted.set(
        node,
        AXES.slice(0, d).map(
          (axis) =>
            new Plane(
              vectorOf((a) => (a < d ? wanted[d * node + a] : 0)),
              axis,
            ),
        ),
      );
  }
  const fitting = { ...linear, mesh: start };
  partly?.straight.forEach((flag, e) => (linear.densities[e] ||= flag * Number(mesh.orders[e] > 1)));
  // In a sharp wedge the elements were poorer than that already.
  const poorest = tangled.reduce(
    (least, flag, e) => (flag ? Math.min(least, elementQuality(linear.mesh, e)) : least),
    1,
  );
  const qualityFloor = Math.min(LEAST_QUALITY, poorest / 5);
  const { goal, densities, elements, maxIterations } = newtonOptions(context, fitting, { region: moved });
  const options = { goal, densities, elements, firstWeight: 1000, qualityFloor, precision: 1e-2 };
  minimise(context.solver, space, x, {
    ...options,
    maxIterations: Math.min(maxIterations, 20),
    rules: { fixed, sliding, fitted },
  });
  return { fitting: { ...fitting, mesh: space.meshAt(x) }, moved };
}

/** Improves the poorer curved elements. The surface keeps its shape. */
export function polish(context: FitContext, fitting: Fitting, surfaceRules: SurfaceRules): Fitting {
  const { mesh } = fitting;
  const d = mesh.dimension;
  const qualities = roughQualities(mesh);
  const poor = mesh.orders.map((order, e) => Number(order > 1 && qualities[e] < WORTH_POLISHING[d]));
  if (!poor.includes(1)) return fitting;
  const space = new Space(mesh);
  const x = space.positions();
  const { fixed, sliding, fitted } = keptInPlanes(surfaceRules, x, d);
  for (const node of fitted.keys()) fixed[node] = 1;
  const rules = { fixed, sliding, fitted: new Map() };
  const goal = emphasisedGoal(fitting.goal, mesh, (e) => qualities[e]);
  const options = newtonOptions(context, fitting, { region: widen(mesh, poor, 1), goal, precision: 5e-3 });
  minimise(context.solver, space, x, { ...options, maxIterations: Math.min(options.maxIterations, 10), rules });
  return { ...fitting, mesh: space.meshAt(x) };
}

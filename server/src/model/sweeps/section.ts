/** The 2D model whose mesh is swept. Each of its zones is one stack of the solid's zones, a zone for each slab. */
import type { ElementName } from "../../fem/cells";
import { withSlopeSpread } from "../../geometry/levelSets/foreign";
import { Plane } from "../../geometry/levelSets/plane";
import { sectionOf } from "../../geometry/levelSets/section";
import { joinedBy, negated, type Verdict } from "../../geometry/logic";
import type { Shape } from "../../geometry/shape";
import { boxAround, vectorOf } from "../../numerics/box";
import { interpolated, norm, stepped } from "../../numerics/vectors";
import type { Sample } from "../features";
import { type Model, withFeatures } from "../model";
import { gridStart, type Start } from "../start";
import { type Claim, INSIDE, narrowed, OUTSIDE, zoneAt, type Zoning } from "../zones";
import type { Sweep } from "./finding";
import { pointIn } from "./motion";
import { Slabs } from "./slabs";

export interface Section {
  readonly model: Model;
  /** For each of its zones and each slab, the solid's zone there; −1 where that is not kept. */
  readonly stacks: readonly (readonly number[])[];
  /** For each of its patches, the solid's. */
  readonly sources: readonly number[];
}

/** The share of the tolerance that the section may use. Round an axis, the arcs need the rest. */
export const OF_TOLERANCE = { extruded: 0.97, revolved: 0.5 };

/** The section is searched again while it shows new stacks, which lie next to known ones. */
const MOST_SEARCHES = 12;

function startOf({ start, features }: Model, { motion }: Sweep, element: ElementName): Start {
  const axis = motion.revolves ? -1 : motion.axis.indexOf(1);
  const rows = element === "triangle" ? Math.sqrt(3) / 2 : 1;
  if (axis >= 0) {
    const axes = [(axis + 1) % 3, (axis + 2) % 3];
    const [min, max] = [start.box.min, start.box.max].map((corner) => vectorOf((a) => (a < 2 ? corner[axes[a]] : 0)));
    return gridStart(
      element,
      { min, max },
      axes.map((from, a) => Math.round((max[a] - min[a]) / start.grid!.widths[from] / (a ? rows : 1))),
    );
  }
  const { min, max } = boxAround(
    features.samples.flatMap(({ point }) => motion.coordinatesOf(point).slice(0, 2)),
    2,
  );
  const low = vectorOf((a) =>
    a < 2 ? Math.max(min[a] - 2 * start.spacing, motion.revolves && a === 0 ? 0 : -Infinity) : 0,
  );
  const widths = [start.spacing, rows * start.spacing];
  const cells = widths.map((width, a) => Math.ceil((max[a] - low[a]) / width - 1e-9) + 2);
  return gridStart(element, { min: low, max: vectorOf((a) => (a < 2 ? low[a] + cells[a] * widths[a] : 0)) }, cells);
}

/** Where a zoning gives one of some zones. */
function logicOf({ rest, claims }: Zoning, isWanted: (zone: number) => boolean): Verdict {
  return claims.reduce((earlier: Verdict, { zone, logic, when }) => {
    const holds = when ? logic : negated(logic, 2);
    return isWanted(zone) ? joinedBy("or", [earlier, holds]) : joinedBy("and", [earlier, negated(holds, 2)]);
  }, isWanted(rest));
}

export function sectionOfModel(solid: Model, sweep: Sweep, element: ElementName, tick: () => void): Section {
  const { motion, levels } = sweep;
  const start = startOf(solid, sweep, element);
  const { patches, sources, zonings, dividers } = new Slabs(solid, sweep, start.box);
  const keptOr = (zone: number): number => (solid.zones[zone].kept ? zone : -1);
  const levelSet = Plane.constant(0);
  const noneKept = joinedBy(
    "and",
    zonings.map((zoning) => logicOf(zoning, (zone) => keptOr(zone) < 0)),
  );
  // What no claim holds yet is in the first zone, which ends empty.
  const stacks: number[][] = [zonings.map(() => -1), zonings.map(() => -1)];
  const claims: Claim[] = [{ zone: OUTSIDE, logic: noneKept, when: true, levelSet }];
  const known = new Set<string>();
  const discover = ({ point, radius }: Pick<Sample, "point" | "radius">): void => {
    for (const [dx, dy] of [
      [0.92, 0.39],
      [-0.39, 0.92],
      [-0.92, -0.39],
      [0.39, -0.92],
    ]) {
      const probe = stepped([point[0], point[1], 0], [dx, dy, 0], 1e-5 * radius);
      const stack = zonings.map((zoning) => keptOr(zoneAt(zoning, patches, probe)));
      const sides = dividers.map((zoning) => zoneAt(zoning, patches, probe));
      if (stack.every((zone) => zone < 0) || known.has(`${stack} ${sides}`)) continue;
      known.add(`${stack} ${sides}`);
      const logic = joinedBy("and", [
        ...zonings.map((zoning, k) => logicOf(zoning, (zone) => keptOr(zone) === stack[k])),
        ...dividers.map((zoning, k) => logicOf(zoning, (zone) => zone === sides[k])),
      ]);
      claims.push({ zone: stacks.push(stack) - 1, logic, when: true, levelSet });
    }
  };
  const frame = motion.frameAt((levels[0].w + levels[1].w) / 2);
  const shape: Shape = {
    dimension: 2,
    levelSet: sectionOf(withSlopeSpread(solid.shape.levelSet, 3), frame),
    bounds: start.box,
    patches,
    logic: { kind: "or", terms: [] },
    originAt: (x, y) => solid.shape.originAt(...pointIn(frame, x, y)),
    backgrounds: () => [],
  };
  const share = motion.revolves ? OF_TOLERANCE.revolved : OF_TOLERANCE.extruded;
  const periods = solid.periods
    .map(({ value, span }) => ({ value: vectorOf((a) => (a < 2 ? motion.coordinatesOf(value)[a] : 0)), span }))
    .filter(({ value }, k) => norm(value) > norm(solid.periods[k].value) / 2);
  const modelNow = (): Model =>
    withFeatures(
      {
        dimension: 2,
        shape,
        start,
        patches,
        zones: stacks.map((_, zone) => ({ name: `stack ${zone}`, kept: zone !== OUTSIDE })),
        zoning: narrowed({ rest: INSIDE, claims }, (logic) => logic),
        imprints: [],
        tolerances: solid.tolerances && sources.map((k) => share * solid.tolerances![k]),
        boundaries: [],
        periods,
      },
      tick,
    );

  discover({ point: interpolated(start.box.min, start.box.max, 0.5), radius: start.spacing });
  let model = modelNow();
  for (let search = 0; search < MOST_SEARCHES; search++) {
    const count = stacks.length;
    model.features.samples.forEach(discover);
    if (stacks.length === count) break;
    model = modelNow();
  }
  return { model, stacks, sources };
}

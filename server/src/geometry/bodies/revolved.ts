/** Solids of revolution: `revolve`, and cones and tori as revolved trapezia and circles. */
import type { Vector } from "../../numerics/box";
import { boxSupport, dot, minus, norm, supportBox, times, unit, ZERO } from "../../numerics/vectors";
import { Plane } from "../levelSets/plane";
import { CylinderDistance, revolve, Spindle } from "../levelSets/revolved";
import type { SmoothLevelSet } from "../shape";
import { type Axis, type Body, mapSplit, type Setting } from "./body";
import { polygonBody } from "./polygon";
import { ballBody, besideAxis } from "./primitives";
import { mapRegion } from "./region";

/** The line x = 0 of a profile whose coordinates reach `size`. */
export function profileAxis(size: number): Axis {
  return { plane: new Plane(ZERO, [1, 0, 0]), tolerance: 64 * Number.EPSILON * size };
}

export function revolved(profile: Body, axis: Axis, spindle: Spindle): Body {
  const { floor } = profile;
  const around = (support: (direction: Vector) => number, direction: Vector): number => {
    const height = dot(direction, spindle.direction);
    const across = norm(minus(direction, times(spindle.direction, height)));
    return dot(direction, spindle.base) + support([across, height, 0]);
  };
  const patchOf = (surface: SmoothLevelSet): SmoothLevelSet =>
    (surface instanceof Plane ? besideAxis(surface, axis) : undefined) ?? revolve(surface, spindle);
  return {
    levelSet: revolve(profile.levelSet, spindle),
    floor:
      floor && floor.box.max[0] > 0
        ? { box: supportBox((d) => around((local) => boxSupport(floor.box, local), d), 3), rate: floor.rate }
        : undefined,
    support: (direction, level) => around((local) => profile.support(local, level), direction),
    region: (level) =>
      mapRegion(profile.region(level), {
        label: "revolved",
        surface: patchOf,
        near: (near) => (x, y, z, radius, visit) => {
          const place = spindle.locate(x, y, z);
          near(place[0], place[1], 0, radius, visit);
        },
      }),
    originAt(x, y, z, step) {
      const place = spindle.locate(x, y, z);
      return profile.originAt(place[0], place[1], 0, step);
    },
    split: (low, high) => mapSplit(profile.split?.(low, high), (term) => revolved(term, axis, spindle)),
  };
}

export function coneBody(
  start: Vector,
  end: Vector,
  startRadius: number,
  endRadius: number,
  { origin }: Setting,
): Body {
  const height = norm(minus(end, start));
  const axis = profileAxis(Math.max(startRadius, endRadius));
  const points: Vector[] = [ZERO, [startRadius, 0, 0], [endRadius, height, 0], [0, height, 0]];
  const profile = polygonBody(points, { dimension: 2, origin, axis });
  const spindle = new Spindle(start, unit(minus(end, start)));
  const cone = revolved(profile, axis, spindle);
  return startRadius === endRadius ? { ...cone, levelSet: new CylinderDistance(spindle, startRadius, height) } : cone;
}

export function torusBody(center: Vector, direction: Vector, major: number, minor: number, { origin }: Setting): Body {
  const profile = ballBody([major, 0, 0], minor, { dimension: 2, origin });
  return revolved(profile, profileAxis(major), new Spindle(center, unit(direction)));
}

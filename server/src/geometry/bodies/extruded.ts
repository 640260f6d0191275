import { BoxDistance } from "../levelSets/box";
import { CreaseDistance, SquareCorner } from "../levelSets/combined";
import { negate, shift } from "../levelSets/mapped";
import { Plane } from "../levelSets/plane";
import { prism } from "../levelSets/prism";
import type { SmoothLevelSet } from "../shape";
import { type Body, mapSplit, type Setting } from "./body";
import { halfspaceBody } from "./primitives";
import { all, any, asSeams, below, belowSeam, join, mapLeaves, mapRegion, NOTHING, type Region } from "./region";

/** The solid between two heights. σ is a true distance if the profile's is. */
export function extruded(profile: Body, from: number, to: number, setting: Setting): Body {
  const { origin } = setting;
  const { floor } = profile;
  const [bottom, top] = [Math.min(from, to), Math.max(from, to)];
  const caps = [new Plane([0, 0, bottom], [0, 0, -1]), new Plane([0, 0, top], [0, 0, 1])];
  const slab = new BoxDistance({ min: [-Infinity, -Infinity, bottom], max: [Infinity, Infinity, top] }, 0, 3);
  const walls = endless(profile);
  return {
    levelSet: new SquareCorner(walls.levelSet, slab),
    floor: floor && {
      box: { min: [floor.box.min[0], floor.box.min[1], bottom], max: [floor.box.max[0], floor.box.max[1], top] },
      rate: Math.min(floor.rate, 1),
    },
    support([dx, dy, dz], level) {
      const across = dx === 0 && dy === 0 ? 0 : profile.support([dx, dy, 0], level);
      return across + (dz > 0 ? dz * (top + level) : dz * (bottom - level));
    },
    region(level) {
      const sharp = [walls.region(level), ...caps.map((cap) => below(shift(cap, level), origin))];
      if (level <= 0) return all(sharp);
      const rims = caps.map((cap) => any([belowSeam(cap, origin), rimRegion(walls, cap, level, setting)]));
      return all([...sharp, ...rims]);
    },
    originAt: walls.originAt,
    split: (low, high) =>
      high <= 0
        ? { kind: "max", terms: [walls, ...caps.map((cap) => halfspaceBody(cap, setting))] }
        : mapSplit(profile.split?.(Math.min(low, 0), high), (term) => extruded(term, from, to, setting)),
  };
}

function endless(profile: Body): Body {
  return {
    levelSet: prism(profile.levelSet),
    support: (direction, level) => (direction[2] === 0 ? profile.support(direction, level) : Infinity),
    region: (level) =>
      mapRegion(profile.region(level), {
        label: "extruded",
        surface: prism,
        near: (near) => (x, y, _z, radius, visit) => near(x, y, 0, radius, visit),
      }),
    originAt: (x, y, _z, step) => profile.originAt(x, y, 0, step),
    split: (low, high) => mapSplit(profile.split?.(low, high), endless),
    kink: profile.kink,
  };
}

/** Beyond a cap, an outward offset is where the walls' σ is below √(level² − cap²). */
function rimRegion(walls: Body, cap: Plane, level: number, setting: Setting): Region {
  const split = walls.split?.(0, level);
  if (split) {
    const terms = split.terms.map((term) => rimRegion(term, cap, level, setting));
    return join(split.kind === "min" ? "or" : "and", terms);
  }
  const rounded = (wall: SmoothLevelSet): SmoothLevelSet => shift(new CreaseDistance(wall, cap), level);
  if (walls.kink === undefined || (walls.kink > 0 && walls.kink < level)) {
    return any([asSeams(walls.region(0)), below(rounded(walls.levelSet), setting.origin, {})]);
  }
  return mapLeaves(walls.region(level), (leaf) => {
    if (leaf.kind === "enclosure" || leaf.sheet.seam) return leaf;
    const { surface, origin } = leaf.sheet;
    const wall = shift(leaf.flipped ? negate(surface) : surface, -level);
    return any([isSolid(wall, level) ? belowSeam(wall, origin) : NOTHING, below(rounded(wall), origin)]);
  });
}

/** The wall at a sharp corner is a line, with no inside. */
function isSolid(wall: SmoothLevelSet, level: number): boolean {
  const range = new Float64Array(2);
  wall.range(0, 0, 0, Infinity, range);
  return range[0] < -1e-12 * level;
}

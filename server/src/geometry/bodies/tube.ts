/** A tube: the discs at right angles to a centreline. */
import type { Vector } from "../../numerics/box";
import { norm, supportBox, times } from "../../numerics/vectors";
import {
  type Centreline,
  contactOf,
  leastRadius,
  LENGTH,
  lengthened,
  RADIUS,
  radiusAt,
  radiusBound,
} from "../curves/centreline";
import { Curve } from "../curves/curve";
import { digestOf } from "../curves/faces";
import { CurveFault, placeText } from "../curves/fault";
import { derivative, largest, signChange, valueAt } from "../curves/polynomials";
import { type Segment, supportOf } from "../curves/segment";
import { AlongCurve } from "../levelSets/alongCurve";
import { CreaseDistance, SquareCorner } from "../levelSets/combined";
import { length } from "../levelSets/distance";
import { Extremum } from "../levelSets/extremum";
import { negate, shift } from "../levelSets/mapped";
import { Plane } from "../levelSets/plane";
import { revolve, Spindle } from "../levelSets/revolved";
import type { Origin, SmoothLevelSet } from "../shape";
import type { Body, Setting } from "./body";
import { below, NOTHING, type Region, type Sheet, sheetOf } from "./region";

/** How often the wall's reach past the ends is halved to keep it clear of the tube. */
const MOST_HALVINGS = 8;

/** The sheets of one end, which all lie within `reach` of `center`. */
interface End {
  readonly center: Vector;
  readonly reach: number;
  readonly sheets: readonly Sheet[];
}

const wallOf = (curve: Curve): SmoothLevelSet => new AlongCurve(curve, { distance: true, scalar: RADIUS });
const lengthAt = (segment: Segment, t: number): number => valueAt(segment.channels[LENGTH], t);

export function tubeBody({ segments, closed }: Centreline, { origin }: Setting): Body {
  const curve = new Curve(segments);
  const wall = wallOf(curve);
  const total = lengthAt(segments.at(-1)!, 1);
  const travelled = negate(new AlongCurve(curve, { scalar: LENGTH }));
  const overshoot = new Extremum([{ levelSet: travelled }, { levelSet: shift(negate(travelled), -total) }], -1);
  const levelSet = closed ? wall : new SquareCorner(wall, overshoot);
  const widest = segments.reduce((most, segment) => Math.max(most, radiusBound(segment)), 0);
  const taper = segments.reduce(
    (most, each) => Math.max(most, largest([derivative(each.channels[RADIUS])]) / each.bounds.leastSpeed),
    0,
  );
  const support = (direction: Vector): number =>
    segments.reduce(
      (most, each) => Math.max(most, supportOf([each], direction) + radiusBound(each) * norm(direction)),
      -Infinity,
    );
  const form = {
    lineage: `${digestOf(segments)} ${segments.reduce((all, each) => all + radiusAt(each, 0.5), 0).toPrecision(12)}`,
  };

  function region(level: number): Region {
    if (widest + level <= 0 || (!closed && total + 2 * level <= 0)) return NOTHING;
    checkOffset({ segments, closed }, level, curve.size, origin);
    if (closed) return below(shift(wall, level), origin, form);
    const ends = [
      endOf(segments, level, origin),
      endOf(segments.map((each) => each.part(1, 0)).reverse(), level, origin),
    ];
    const sheets = [
      sheetOf(shift(wallOf(new Curve(carriedOn(segments, level))), level), origin, form),
      ...ends.flatMap((end) => end.sheets),
    ];
    const range = new Float64Array(2);
    const meets = (surface: SmoothLevelSet, x: number, y: number, z: number, radius: number, at: number): boolean => {
      surface.range(x, y, z, radius, range);
      return range[0] <= at && at <= range[1];
    };
    return {
      kind: "enclosure",
      levelSet: shift(levelSet, level),
      sheets,
      near(x, y, z, radius, visit) {
        if (!meets(levelSet, x, y, z, radius, level)) return;
        let index = 1;
        let found = false;
        for (const { center, reach, sheets: own } of ends) {
          const isNear = length(x - center[0], y - center[1], z - center[2]) <= reach + radius;
          for (const { surface } of own) {
            if (isNear && meets(surface, x, y, z, radius, 0)) {
              found = true;
              visit(index);
            }
            index++;
          }
        }
        if (!found || meets(wall, x, y, z, radius, level)) visit(0);
      },
    };
  }

  return {
    levelSet,
    floor: { box: supportBox(support, 3), rate: 1 / (1 + taper) },
    support: (direction, level) => support(direction) + Math.max(level, 0) * (1 + taper) * norm(direction),
    region,
    originAt: () => origin,
  };
}

function checkOffset({ segments, closed }: Centreline, level: number, size: number, { span }: Origin): void {
  const place = level > 0 && contactOf(closed ? segments : lengthened(segments, level, false), level);
  if (place) {
    const message = `With its offset, this tube folds over or touches itself near ${placeText(place, 3, size)}. Use a smaller offset.`;
    throw new CurveFault("self-touching-tube", message, span);
  }
  if (leastRadius(segments) + level <= 0) {
    throw new CurveFault(
      "degenerate-shape",
      "Its offset shrinks a part of this tube to nothing. Give the tube smaller radii instead.",
      span,
    );
  }
}

/** The centreline, carried on smoothly past its ends as far as there is room. */
function carriedOn(segments: readonly Segment[], level: number): readonly Segment[] {
  const first = leastRadius(segments) / 2;
  for (let count = 0; count < MOST_HALVINGS; count++) {
    const longer = lengthened(segments, first / 2 ** count, true);
    if (!contactOf(longer, Math.max(level, 0))) return longer;
  }
  return segments;
}

/** At the start of the segments: a flat end, and for an outward offset a rounded rim between two seams. */
function endOf(segments: readonly Segment[], level: number, origin: Origin): End {
  const depthAt = (segment: Segment, t: number): number => Math.abs(lengthAt(segment, t) - lengthAt(segments[0], 0));
  const segment = segments.find((each) => depthAt(each, 1) >= -level)!;
  const t = level < 0 ? signChange((u) => depthAt(segment, u) + level) : 0;
  const [center, outward, radius] = [segment.at(t), times(segment.tangent(t), -1), radiusAt(segment, t)];
  const cap = new Plane(center, outward);
  if (level <= 0) return { center, reach: radius + level, sheets: [sheetOf(cap, origin)] };
  const taper = valueAt(derivative(segment.channels[RADIUS]), 0) / norm(segment.velocity(0));
  const cone = revolve(new Plane([radius, 0, 0], [1, taper, 0]), new Spindle(center, outward));
  const faces = [shift(cap, level), shift(new CreaseDistance(cone, cap), level)].map((surface) =>
    sheetOf(surface, origin),
  );
  const seams = [cap, cone].map((surface) => ({ ...sheetOf(surface, origin), seam: true }));
  return { center, reach: radius + level * (1 + Math.abs(taper)), sheets: [...faces, ...seams] };
}

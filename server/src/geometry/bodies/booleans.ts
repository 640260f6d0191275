/** Sharp unions, intersections and complements, and offsets. */
import { Extremum, type Floor } from "../levelSets/extremum";
import { negate, shift } from "../levelSets/mapped";
import { grown, hull } from "../../numerics/vectors";
import { type Body, mapSplit } from "./body";
import { all, any, not } from "./region";

export function complement(body: Body): Body {
  if (body.opposite) return body.opposite();
  return {
    levelSet: negate(body.levelSet),
    support: () => Infinity,
    region: (level) => not(body.region(-level)),
    originAt: body.originAt,
    split(low, high) {
      const split = body.split?.(-high, -low);
      return split && { kind: split.kind === "min" ? "max" : "min", terms: split.terms.map(complement) };
    },
    kink: body.kink === undefined ? undefined : -body.kink,
    opposite: () => body,
    backgrounds: body.backgrounds,
  };
}

export function union(terms: readonly Body[]): Body {
  if (terms.length === 1) return terms[0];
  return {
    ...extremum(terms, new Extremum(terms, 1)),
    floor: sharedFloor(terms),
    support: (direction, level) => terms.reduce((most, t) => Math.max(most, t.support(direction, level)), -Infinity),
    region: (level) => any(terms.map((term) => term.region(level))),
    split: () => ({ kind: "min", terms }),
  };
}

export function intersection(terms: readonly Body[]): Body {
  if (terms.length === 1) return terms[0];
  return {
    // As max(a, −b, −c) = −min(−a, b, c), the holes in a plate are pruned like the parts of a union.
    ...extremum(terms, new Extremum(terms.map(complement), -1)),
    floor: terms.find(({ floor }) => floor)?.floor,
    support: (direction, level) => terms.reduce((least, t) => Math.min(least, t.support(direction, level)), Infinity),
    region: (level) => all(terms.map((term) => term.region(level))),
    split: () => ({ kind: "max", terms }),
  };
}

function extremum(terms: readonly Body[], levelSet: Extremum): Pick<Body, "levelSet" | "originAt" | "backgrounds"> {
  return {
    levelSet,
    originAt: (x, y, z, step) => terms[levelSet.deciderAt(x, y, z, step)].originAt(x, y, z, step),
    backgrounds: () => terms.flatMap((term) => term.backgrounds?.() ?? []),
  };
}

/** The floor of the least of the terms. */
export function sharedFloor(terms: readonly Body[]): Floor | undefined {
  return terms
    .map(({ floor }) => floor)
    .reduce((a, b) => a && b && { box: hull(a.box, b.box), rate: Math.min(a.rate, b.rate) });
}

/** The floor of σ − by. */
export function lowered(floor: Floor | undefined, by: number): Floor | undefined {
  return floor && { box: grown(floor.box, Math.max(by, 0) / floor.rate), rate: floor.rate };
}

export function offset(body: Body, by: number): Body {
  return {
    levelSet: shift(body.levelSet, by),
    floor: lowered(body.floor, by),
    support: (direction, level) => body.support(direction, level + by),
    region: (level) => body.region(level + by),
    originAt: body.originAt,
    split: (low, high) => mapSplit(body.split?.(low + by, high + by), (term) => offset(term, by)),
    kink: body.kink === undefined ? undefined : body.kink - by,
    backgrounds: body.backgrounds,
  };
}

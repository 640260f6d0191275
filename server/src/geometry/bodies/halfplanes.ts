/** A simple polygon as unions and intersections of its edges' half-planes (Dobkin, Guibas, Hershberger and Snoeyink, 1988). */
import type { Vector } from "../../numerics/box";
import { dot, minus } from "../../numerics/vectors";
import type { Edge } from "../levelSets/outline";
import type { Body, Split } from "./body";
import { intersection, union } from "./booleans";
import { cross } from "./edges";

/** `edges` run anticlockwise and close. The result has the polygon's sign, but is not its distance. */
export function halfplaneSplit(edges: readonly Edge[], halfplaneOf: (edge: Edge) => Body): Split {
  /** A chain, with its first and last edges carried on, parts at a corner of its convex hull into two that do not cross. */
  const chainBody = (chain: readonly Edge[]): Body => {
    if (chain.length === 1) return halfplaneOf(chain[0]);
    const [first, last] = [chain[0].tangent, chain.at(-1)!.tangent];
    const away = minus(first, last);
    // The hull lies away from both rays. Where they point opposite ways, it has a corner on each side.
    const side: Vector = dot(away, away) > 1e-20 ? away : [first[1], -first[0], 0];
    const cut = 1 + furthest(chain.slice(1), side);
    const halves = [chain.slice(0, cut), chain.slice(cut)].map(chainBody);
    return cross(chain[cut - 1].tangent, chain[cut].tangent) > 0 ? intersection(halves) : union(halves);
  };
  // Directions in general position, so that each has one furthest corner.
  const [from, to] = [1, -1]
    .map((sign) => furthest(edges, [sign * Math.cos(1), sign * Math.sin(1), 0]))
    .sort((a, b) => a - b);
  return { kind: "max", terms: [edges.slice(from, to), [...edges.slice(to), ...edges.slice(0, from)]].map(chainBody) };
}

/** The index of the edge that starts furthest in a direction. */
function furthest(edges: readonly Edge[], direction: Vector): number {
  const reach = (i: number): number => dot(minus(edges[i].start, edges[0].start), direction);
  return edges.reduce((best, _, i) => (reach(i) > reach(best) ? i : best), 0);
}

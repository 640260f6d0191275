/** Lays the nodes of a linear mesh's facets on their surfaces, at given orders. */
import { resample } from "../mesh/builder";
import { highestOrder, type Mesh } from "../mesh/mesh";
import { Space } from "../mesh/space";
import { lazily } from "../numerics/once";
import { openCusps } from "./cusps";
import type { FitContext, Fitting } from "./fitting";
import { endsOnCurvedFace, FrontFollower } from "./fronts";
import { nodeRules, type SurfaceRules } from "./nodeRules";
import { periodicSidesOf } from "./periodic";
import { layOnSurface } from "./placement";

/** A mesh with its facets laid on the surface, which may not be valid yet. */
export interface Laid {
  readonly space: Space;
  readonly rules: SurfaceRules;
  readonly x: Float64Array;
  readonly mesh: Mesh;
}

export function layAt(context: FitContext, linear: Fitting, fronts: FrontFollower, orders: Uint8Array): Laid {
  // Where nothing is curved yet, there is nothing to lay, and the rest is seldom asked for.
  if (highestOrder({ orders }) > 1) return layCurved(context, linear, fronts, orders);
  const whole = lazily(() => layCurved(context, linear, fronts, orders));
  return {
    mesh: linear.mesh,
    get space() {
      return whole().space;
    },
    get rules() {
      return whole().rules;
    },
    get x() {
      return whole().x;
    },
  };
}

function layCurved(context: FitContext, linear: Fitting, fronts: FrontFollower, orders: Uint8Array): Laid {
  const periodic = periodicSidesOf(context.model, linear.mesh);
  const space = new Space(resample(linear.mesh, periodic.matchOrders(linear.mesh, orders)));
  const straight = space.positions();
  space.constrain(straight);
  const rules = nodeRules(context, space, linear.fittedTo, straight);
  let x = layOnSurface(space, rules, straight, true);
  fronts.follow(space, x);
  if (endsOnCurvedFace(linear)) x = layOnSurface(space, rules, x, true);
  openCusps(space, linear.fittedTo, rules, x);
  periodic.matchNodes(space, x);
  return { space, rules, x, mesh: space.meshAt(x, space.mesh.nodes) };
}

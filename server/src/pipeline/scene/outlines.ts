/** The zero sets that make up the exact surface: the geometry's, and that of what is left of each region. */
import type { ShapeNode } from "../../geometry/description";
import type { LevelSet, Origin, Shape } from "../../geometry/shape";
import { sketchOf } from "../../language/checker/sketch";
import type { Spec } from "../../language/spec";
import { once } from "../../numerics/once";

export type Outline = Pick<Shape, "levelSet" | "originAt">;

/** Each region is traced by itself, so those of a spec with more than this are left out. */
const MOST_REGIONS = 24;

/** A shape, or with a `sign` of −1 all that is outside it. */
interface Term extends Outline {
  readonly sign: number;
}

/** For each region of a spec, the part of it that is meshed and that no later region covers. */
export function regionOutlines({ regions, fit }: Spec, shape: Shape): Outline[] {
  if (regions.length > MOST_REGIONS) return [];
  const sketch = once((node: ShapeNode) => ({ body: sketchOf(node, shape.dimension) }));
  const whole = regions.map(({ shape: node }, k): Outline => {
    const own: Origin = { name: node.name ?? "surface", span: node.span };
    const originAt: Outline["originAt"] = (x, y, z) => {
      const origin = sketch(node).body?.originAt(x, y, z, 0) ?? own;
      return { ...origin, name: origin.name || "surface" };
    };
    return { levelSet: shape.companions![k].levelSet, originAt };
  });
  const { levelSet, originAt } = shape;
  const kept = fit.keep.value === "both" ? [] : [{ levelSet, originAt, sign: fit.keep.value === "inside" ? 1 : -1 }];
  return whole.map((_, k) =>
    meet([...whole.slice(k).map((each, i) => ({ ...each, sign: i === 0 ? 1 : -1 })), ...kept]),
  );
}

/** The intersection of the terms. */
function meet(terms: readonly Term[]): Outline {
  const deciding = (x: number, y: number, z: number): Term => {
    let [best, greatest] = [terms[0], -Infinity];
    for (const term of terms) {
      const value = term.sign * term.levelSet.value(x, y, z);
      if (value > greatest) [best, greatest] = [term, value];
    }
    return best;
  };
  const derivatives =
    (method: "gradient" | "hessian"): LevelSet["gradient"] =>
    (x, y, z, out) => {
      const { levelSet, sign } = deciding(x, y, z);
      const value = levelSet[method](x, y, z, out);
      for (let i = 0; i < (method === "gradient" ? 3 : 12); i++) out[i] *= sign;
      return sign * value;
    };
  const levelSet: LevelSet = {
    value(x, y, z) {
      const term = deciding(x, y, z);
      return term.sign * term.levelSet.value(x, y, z);
    },
    gradient: derivatives("gradient"),
    hessian: derivatives("hessian"),
    range(x, y, z, radius, out) {
      let [low, high] = [-Infinity, -Infinity];
      for (const term of terms) {
        term.levelSet.range(x, y, z, radius, out);
        low = Math.max(low, term.sign > 0 ? out[0] : -out[1]);
        high = Math.max(high, term.sign > 0 ? out[1] : -out[0]);
      }
      [out[0], out[1]] = [low, high];
    },
  };
  return { levelSet, originAt: (x, y, z) => deciding(x, y, z).originAt(x, y, z) };
}

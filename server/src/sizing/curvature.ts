import { finestDetail, type Model } from "../model/model";
import type { SizeSource } from "./sizeField";

/** The angle, in radians, through which the surface may turn along one edge before it is curved. */
const TURN = { 2: 0.55, 3: 0.6 };

/** What the bends of the model's faces and creases ask for, where that is finer than the start mesh. */
export function curvatureSources(model: Model): SizeSource[] {
  const least = 2 * finestDetail(model);
  return [...model.features.samples, ...model.features.rims]
    .map(({ point, bend }) => ({ point, size: Math.max(TURN[model.dimension] * bend, least) }))
    .filter(({ size }) => size < 1.5 * model.start.spacing);
}

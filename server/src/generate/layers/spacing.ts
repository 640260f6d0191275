/** The heights of layers along one ray. */
import type { LayerRule } from "../../model/description";

export type Spacing = Pick<LayerRule, "first" | "count" | "growth">;

/** For `count` layers. Those beyond the spacing's own count grow no further. */
export function heightsOf({ first, count: own, growth }: Spacing, count = own): number[] {
  return Array.from({ length: count }, (_, k) => first * growth ** Math.min(k, own - 1));
}

export const totalOf = (heights: readonly number[]): number => heights.reduce((sum, height) => sum + height, 0);

/**
 * The shares of a ray at which its layers begin and end. Where there is less `room` than they ask for, the growth
 * gives way first, since a solver needs the first height most; then all layers shrink alike.
 */
export function levelsOf(spacing: Spacing, count: number, room: number): Float64Array {
  let [low, high] = [1, spacing.growth];
  for (let step = 0; step < 40 && totalOf(heightsOf({ ...spacing, growth: high }, count)) > room; step++) {
    const middle = (low + high) / 2;
    if (totalOf(heightsOf({ ...spacing, growth: middle }, count)) > room) high = middle;
    else low = middle;
  }
  const heights = heightsOf({ ...spacing, growth: high }, count);
  const [levels, total] = [new Float64Array(count + 1), totalOf(heights)];
  heights.forEach((height, k) => (levels[k + 1] = k + 1 === count ? 1 : levels[k] + height / total));
  return levels;
}

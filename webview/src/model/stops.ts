/** The values that a slider stops at. */
import type { Slider } from "../../../server/src/protocol";
import { roundLength } from "./numbers";

/** A range has about this many steps, unless its comment gives a step. */
const STEPS = 100;
const MOST_STEPS = 2000;
/** The stops within a decade, where a range is so wide that it is stepped by factors. */
const DECADE = [1, 1.5, 2, 3, 5, 7];

const tidy = (value: number): number => Number(value.toPrecision(12));

/** As one would write it in a spec. */
export function valueText(value: number): string {
  return value !== 0 && Math.abs(value) < 1e-3 ? value.toExponential() : String(value);
}

function defaultRange({ value, unit, whole }: Slider): NonNullable<Slider["range"]> {
  if (unit === "deg") return { min: value - 45, max: value + 45 };
  // So small a number is likely a tolerance, which is changed by factors.
  if (value > 0 && value < 1e-3) return { min: tidy(value / 10), max: tidy(value * 10) };
  const reach = whole ? Math.max(3, Math.ceil(Math.abs(value) / 2)) : Math.abs(value) / 2 || 1;
  return { min: whole && value > 0 ? Math.max(1, value - reach) : value - reach, max: value + reach };
}

function byFactors(min: number, max: number): number[] {
  const first = Math.floor(Math.log10(min));
  const decades = Array.from({ length: Math.ceil(Math.log10(max)) - first }, (_, k) => first + k);
  return decades.flatMap((decade) => DECADE.map((factor) => Number(`${factor}e${decade}`)));
}

function bySteps(min: number, max: number, step: number, from: number): number[] {
  const stride = step * Math.ceil((max - min) / step / MOST_STEPS);
  const first = Math.ceil((min - from) / stride);
  const stops = Array.from(
    { length: Math.floor((max - from) / stride) - first + 1 },
    (_, k) => from + (first + k) * stride,
  );
  return stops.map((stop) => (Math.abs(stop) < 1e-9 * stride ? 0 : stop));
}

/** Ascending. They are round numbers, the ends of the range, and the slider's own value if that lies within it. */
export function stopsOf(slider: Slider): number[] {
  const { value, whole } = slider;
  const { min, max, step } = slider.range ?? defaultRange(slider);
  const round = roundLength((2 * (max - min)) / STEPS);
  const between = step
    ? bySteps(min, max, step, min)
    : min > 0 && tidy(max / min) >= 100
      ? byFactors(min, max)
      : bySteps(min, max, whole ? Math.max(1, round) : round, 0);
  const stops = [min, ...between, max].map(tidy).filter((stop) => !whole || Number.isInteger(stop));
  return [...new Set([...stops, value])].filter((stop) => tidy(min) <= stop && stop <= tidy(max)).sort((a, b) => a - b);
}

export function nearestStop(stops: readonly number[], value: number): number {
  return stops.reduce((best, stop, i) => (Math.abs(stop - value) < Math.abs(stops[best] - value) ? i : best), 0);
}

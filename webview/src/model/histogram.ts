import { clamp } from "./vector";
import type { BinRange } from "./view";

/** Of equal width from a quality of 0 to 1. Inverted elements count in the first. */
export const BINS = 20;

export function binOf(quality: number): number {
  return clamp(Math.floor(quality * BINS) || 0, 0, BINS - 1);
}

export function qualityCounts(quality: Float32Array): number[] {
  const counts = new Array<number>(BINS).fill(0);
  for (const each of quality) counts[binOf(each)]++;
  return counts;
}

export function describeBins([first, last]: BinRange): string {
  return first === 0 && last < BINS - 1 ? `below ${(last + 1) / BINS}` : `${first / BINS} to ${(last + 1) / BINS}`;
}

/** The range after a press on a bin: that bin alone, none if it was alone already, or the range extended to it. */
export function withBin(range: BinRange | undefined, bin: number, extend: boolean): BinRange | undefined {
  if (extend) return [Math.min(range?.[0] ?? 0, bin), Math.max(range?.[1] ?? 0, bin)];
  return range?.[0] === bin && range[1] === bin ? undefined : [bin, bin];
}

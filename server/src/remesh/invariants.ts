/** What an edit may have to leave true, beyond upright cells. Each asks about the edit that was last measured. */
import { kernel } from "./kernelHost";

export type Invariant = () => boolean;

export const FOLLOWS_SURFACE: Invariant = () => kernel.followsSurface() === 1;

/** The worst cell keeps this share of its quality, or else stays above `enough`. */
export function keepsQuality(share: number, enough: number): Invariant {
  return () => kernel.keepsQuality(share, enough) === 1;
}

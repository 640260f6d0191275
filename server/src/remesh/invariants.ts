/** What an edit must leave true. Each is asked after the edit has been made, and a refusal rolls it back. */

/** The cells and facets that an edit changed, before and after it. */
export interface Change {
  /** The least quality. */
  worstBefore: number;
  worstAfter: number;
  /** Σ quality^−6, which is nearly the worst alone, but lets one poor cell give way to another. */
  energyBefore: number;
  energyAfter: number;
  /** The least alignment. */
  alignedBefore: number;
  alignedAfter: number;
}

export interface Invariant {
  holds(change: Change): boolean;
}

/** A facet whose normal is within this cosine of the surface's, at all its vertices, follows it well. */
export const WELL_ALIGNED = 0.91;
/** To be rid of a sliver, this cosine will do. */
const [SLIVER, ROUGHLY_ALIGNED] = [0.1, 0.4];

export const NO_INVERSION: Invariant = { holds: ({ worstAfter }) => worstAfter > 0 };

export const FOLLOWS_SURFACE: Invariant = {
  holds: ({ alignedBefore, alignedAfter, worstBefore }) =>
    alignedAfter >= Math.min(worstBefore < SLIVER ? ROUGHLY_ALIGNED : WELL_ALIGNED, alignedBefore),
};

export const LOWERS_ENERGY: Invariant = {
  holds: ({ energyBefore, energyAfter }) => energyAfter < 0.999 * energyBefore,
};

export function exceeds(bar: number): Invariant {
  return { holds: ({ worstAfter }) => worstAfter > bar };
}

/** The worst cell keeps this share of its quality, or else stays above `enough`. */
export function keepsQuality(share: number, enough = Infinity): Invariant {
  return {
    holds: ({ worstBefore, worstAfter }) => worstAfter >= Math.min(share * worstBefore, enough),
  };
}

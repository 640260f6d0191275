/** The work that refinement may do. It is counted in elements, not in seconds, so the result is the same on any machine. */
import type { Dimension } from "../fem/cells";
import type { Flaw } from "../verify/flaw";
import type { Verified } from "./candidate";

const MAX_ROUNDS = 16;
const MAX_BACK_OFFS = 3;
/** The search ends once the rounds since it last came nearer have made this many elements. */
const PATIENCE = { 2: 30_000, 3: 40_000 };
/** In 3D, each facet along a kink brings at least so many elements with it, since the sizes are graded. */
const ELEMENTS_A_FACET = 10;

export class Budget {
  rounds = 0;
  /** How many attempts were given up for having too many elements. */
  backOffs = 0;
  private made = 0;
  /** The elements of the last round, and of all rounds since the search last came nearer. */
  private last = 0;
  private wasted = 0;
  private verdict: Verified["stopped"];

  constructor(
    private readonly dimension: Dimension,
    private readonly maxElements: number,
  ) {}

  /** The most elements that the next round may have. One that follows a vain round cannot be far larger than that. */
  get limit(): number {
    return this.wasted > 0 ? Math.min(this.maxElements, 2 * this.last + PATIENCE[this.dimension]) : this.maxElements;
  }

  get isSpent(): boolean {
    const patience = PATIENCE[this.dimension];
    const isUsedUp = this.rounds >= MAX_ROUNDS || this.wasted >= patience || this.made >= this.maxElements + patience;
    return isUsedUp || this.verdict !== undefined;
  }

  /** Why refinement has ended, where it was a limit. */
  get stopped(): Verified["stopped"] {
    return this.verdict ?? (this.backOffs > 0 ? "max-elements" : this.isSpent ? "work" : undefined);
  }

  /** Counts a round that has made a mesh. */
  charge(elements: number, stalled: boolean): void {
    this.made += elements;
    this.last = elements;
    this.wasted = stalled ? this.wasted + elements : 0;
  }

  /** Counts an attempt that passed the limit. With no mesh to fall back on, the search must go on all the same. */
  chargeBackOff(hasMesh: boolean): void {
    const { limit } = this;
    this.backOffs++;
    if (!hasMesh) return;
    this.made += limit;
    if (limit < this.maxElements) this.verdict = "work";
    else if (this.backOffs > MAX_BACK_OFFS) this.verdict = "max-elements";
  }

  /**
   * Ends the search if it is sure to need more elements than it may make. Below a file's `resolution` the distance falls
   * only with the size, so a facet that misses n-fold must give way to n at the least, even if it lies over one kink.
   */
  foresee(flaws: readonly Flaw[], resolution: number): void {
    const facets = flaws
      .filter(({ rough, tolerance }) => rough && tolerance < resolution)
      .reduce((sum, { distance, tolerance }) => sum + Math.min(distance, resolution) / tolerance, 0);
    if (this.dimension === 3 && ELEMENTS_A_FACET * facets > Math.max(this.maxElements, PATIENCE[3]))
      this.verdict = "max-elements";
  }
}

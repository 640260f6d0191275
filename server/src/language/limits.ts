/** What a spec may not exceed. Each keeps a mistake from ending in a hang or a stack overflow. */

/** Characters in a spec. */
export const TEXT_LIMIT = 1_000_000;

/** Brackets inside brackets. */
export const NESTING_LIMIT = 100;

/** Operations inside operations in a shape or formula, with every `let` written out. */
export const DEPTH_LIMIT = 500;

/**
 * Primitives, operations, polygon corners and formula terms in a shape, with every `let` and copy written out.
 * It also holds for all regions, selectors and sizes together.
 */
export const EXPANSION_LIMIT = 50_000;

/** Items in a list. */
export const LIST_LIMIT = 10_000;

/** List items, and expressions in functions and comprehensions, that a spec may go through in all. */
export const WORK_LIMIT = 1_000_000;

/** Operations inside operations at a call of the spec's own function, with every call written out. */
export const CALL_DEPTH_LIMIT = 300;

/** Diagnostics of one severity for one spec. */
export const PROBLEM_LIMIT = 200;

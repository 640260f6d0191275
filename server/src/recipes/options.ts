/** The default of `max_elements`. */
export const DEFAULT_MAX_ELEMENTS = 200_000;

/** No mesh, given or made, may have more elements. */
export const ELEMENT_LIMIT = 2_000_000;

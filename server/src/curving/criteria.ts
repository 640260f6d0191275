/** γ1 and γ2 of the paper's two refinement criteria. */
export interface RefineCriterion {
  readonly kind: "absolute" | "relative";
  readonly value: number;
}

/** β1, β2 and β3 of the paper's three derefinement criteria. */
export type DerefineCriterion =
  { readonly kind: "none" } | { readonly kind: "threshold" | "growth" | "size"; readonly value: number };

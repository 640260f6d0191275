/**
 * A number to about four digits. Choices between near-equal candidates go by this, so that the rounding errors
 * of other units or another origin do not decide them.
 */
export function rounded(value: number): number {
  // Veltkamp's splitting keeps the top 14 bits.
  const spread = value * (2 ** 39 + 1);
  return spread - (spread - value);
}

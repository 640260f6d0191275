export function formatCount(count: number): string {
  return count.toLocaleString("en-US");
}

/** A few significant digits, written as one would in a spec. */
export function formatNumber(value: number, digits = 2): string {
  const size = Math.abs(value);
  if (value === 0 || (size >= 0.01 && size < 1e5)) return String(Number(value.toPrecision(digits)));
  return value.toExponential(digits - 1).replace(/\.?0*e\+?/, "e");
}

/** A coordinate, rounded to the digits that tell steps of `resolution` apart. */
export function formatCoordinate(value: number, resolution: number): string {
  const step = 10 ** Math.floor(Math.log10(resolution || 1));
  return formatNumber(Math.round(value / step) * step, 12);
}

/** A number as typed into a box, with a decimal point or comma. Undefined for any other text. */
export function parseNumber(text: string): number | undefined {
  const plain = text.trim().replace("−", "-").replace(",", ".");
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain) && Number.isFinite(Number(plain))
    ? Number(plain)
    : undefined;
}

export function formatQuality(quality: number): string {
  return Math.abs(quality) >= 0.1 ? quality.toFixed(2) : formatNumber(quality);
}

/** The largest of 1, 2 and 5 times a power of ten that is at most `limit`. */
export function roundLength(limit: number): number {
  const power = 10 ** Math.floor(Math.log10(limit));
  return ([5, 2].find((step) => step * power <= limit) ?? 1) * power;
}

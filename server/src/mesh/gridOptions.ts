import type { ElementName } from "../fem/cells";

export type Pattern = "equilateral" | "diagonal" | "crossed" | "bcc";

/** The ways to fill a box with each element, the default first. */
export const PATTERNS: Readonly<Record<ElementName, readonly Pattern[]>> = {
  triangle: ["equilateral", "diagonal", "crossed"],
  quad: [],
  tet: ["bcc", "diagonal", "crossed"],
  hex: [],
  prism: [],
};

/** How many elements a pattern makes of one cell, away from the sides. */
export function elementsPerCell(element: ElementName, pattern: Pattern | undefined): number {
  if (element === "triangle") return pattern === "crossed" ? 4 : 2;
  if (element === "prism") return 2;
  if (element === "tet") return pattern === "crossed" ? 24 : pattern === "diagonal" ? 6 : 12;
  return 1;
}

/** From a region to a shape's patches and logic, with one patch for each distinct surface. */
import type { Dimension } from "../fem/cells";
import type { Box } from "../numerics/box";
import type { Region, Sheet } from "./bodies/region";
import { type Match, matchSheets } from "./coincidence";
import { Plane } from "./levelSets/plane";
import type { Logic, Patch } from "./shape";

/** `extent` gives a finite box at the place and of the size of the shape. */
export function numberPatches(
  regions: readonly Region[],
  extent: () => Box,
  dimension: Dimension,
): { patches: Patch[]; logics: Logic[] } {
  const sheets = [...regions.reduce((found, region) => collect(region, found), new Set<Sheet>())];
  const matches = sheets.length > 1 ? matchSheets(sheets, extent(), dimension) : undefined;
  const matchOf = (sheet: Sheet): Match => matches?.get(sheet) ?? { same: sheet, flipped: false };

  // Of the sheets on one surface, the first that is no seam gives the patch its function and its name.
  const numbers = new Map<Sheet, number>();
  const leaders: Sheet[] = [];
  for (const sheet of sheets) {
    const { same } = matchOf(sheet);
    if (!numbers.has(same)) numbers.set(same, leaders.push(sheet) - 1);
    else if (!sheet.seam && leaders[numbers.get(same)!].seam) leaders[numbers.get(same)!] = sheet;
  }
  const patchOf = (sheet: Sheet): number => numbers.get(matchOf(sheet).same)!;
  const names = leaders.map(() => new Set<string>());
  // Only the first region names a surface that it has a part in.
  const naming = collect(regions[0], new Set());
  const counts = (sheet: Sheet): boolean => !sheet.seam && (naming.has(sheet) || !naming.has(leaders[patchOf(sheet)]));
  for (const sheet of sheets.filter(counts)) names[patchOf(sheet)].add(sheet.origin.name);

  const logicOf = (part: Region): Logic => {
    if (part.kind === "side") {
      const patch = patchOf(part.sheet);
      const opposed = matchOf(part.sheet).flipped !== matchOf(leaders[patch]).flipped;
      return { kind: "side", patch, flipped: part.flipped !== opposed };
    }
    if (part.kind !== "enclosure") return { kind: part.kind, terms: part.terms.map(logicOf) };
    const patches = part.sheets.map(patchOf);
    let visitor: (patch: number) => void;
    const relay = (index: number): void => visitor(patches[index]);
    return {
      kind: "enclosure",
      levelSet: part.levelSet,
      patchesNear(x, y, z, radius, visit) {
        visitor = visit;
        part.near(x, y, z, radius, relay);
      },
    };
  };
  return {
    patches: leaders.map(({ surface, seam, origin, data }, patch) => ({
      surface,
      flat: surface instanceof Plane,
      seam,
      origin,
      data,
      sharers: names[patch].size > 1 ? names[patch] : undefined,
    })),
    logics: regions.map(logicOf),
  };
}

function collect(region: Region, sheets: Set<Sheet>): Set<Sheet> {
  if (region.kind === "side") sheets.add(region.sheet);
  else if (region.kind === "enclosure") for (const sheet of region.sheets) sheets.add(sheet);
  else for (const term of region.terms) collect(term, sheets);
  return sheets;
}

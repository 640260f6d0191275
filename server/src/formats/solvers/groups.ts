/** Gives a mesh's groups the names and tags that a solver's reader takes. */
import type { Finding } from "../../geometry/source";
import type { Face, Mesh } from "../../mesh/mesh";
import { topologyOf } from "../../mesh/topology";
import { renaming, type FileGroup, type FileGroups } from "../groups";
import { periodicSides } from "../periodicSides";
import type { GroupRules } from "./profiles";

/** An .inp takes 80 characters, and a tag may yet be added. */
const WORD_LENGTH = 68;

function asWord(name: string): string {
  const word = name
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .replace(/[^\w-]+/g, "_");
  return (/^[a-z]/i.test(word) ? word : `group_${word}`).slice(0, WORD_LENGTH);
}

/** Whether a name starts like that of a periodic side, but is not one of a pair. */
function isFalsePeriodic(word: string, faceWords: readonly string[]): boolean {
  if (!/^periodic/i.test(word)) return false;
  const pair = /^periodic[_-]([a-z0-9]+)[_-][lr]$/i.exec(word)?.[1];
  const sides = faceWords.filter((other) => new RegExp(`^periodic[_-]${pair}[_-][lr]$`, "i").test(other));
  return !pair || sides.length !== 2 || sides[0].toLowerCase() === sides[1].toLowerCase();
}

function withWords(groups: FileGroups, { reserved = [], soleRegion, periodicNames }: GroupRules): FileGroups {
  const findings = [...groups.findings];
  const taken = new Set(soleRegion ? [...reserved, soleRegion] : reserved);
  const faceWords = groups.faces.map(({ name }) => asWord(name));
  const wanted = (name: string): string =>
    periodicNames && isFalsePeriodic(asWord(name), faceWords) ? asWord(`group_${name}`) : asWord(name);
  // A name that needs no change is served first, so that it never loses its place to one that does.
  const all = [...(soleRegion ? [] : groups.regions), ...groups.faces];
  const needsChange = ({ name }: FileGroup<unknown>): number => Number(wanted(name) !== name);
  const words = new Map<FileGroup<unknown>, string>();
  for (const group of all.sort((a, b) => needsChange(a) - needsChange(b))) {
    let word = wanted(group.name);
    for (let n = group.tag; taken.has(word.toLowerCase()); n++) word = `${wanted(group.name)}_${n}`;
    taken.add(word.toLowerCase());
    words.set(group, word);
    if (word !== group.name) findings.push(renaming(group.name, word, "the solver would misread that name"));
  }
  const renamed = <Member>(group: FileGroup<Member>): FileGroup<Member> => ({
    ...group,
    name: words.get(group) ?? soleRegion!,
  });
  return { ...groups, regions: groups.regions.map(renamed), faces: groups.faces.map(renamed), findings };
}

/** Face groups keep their tags. A region whose tag one of them has takes the lowest that is free. */
function withUniqueTags(groups: FileGroups): FileGroups {
  const faceTags = new Set(groups.faces.map(({ tag }) => tag));
  const used = new Set([...faceTags, ...groups.regions.map(({ tag }) => tag)]);
  const regionTags = groups.regionTags.slice();
  let next = 1;
  const regions = groups.regions.map((region) => {
    if (!faceTags.has(region.tag)) return region;
    while (used.has(next)) next++;
    for (const element of region.members) regionTags[element] = next;
    return { ...region, tag: next++ };
  });
  return { ...groups, regions, regionTags };
}

function withoutInnerFaces(mesh: Mesh, groups: FileGroups): FileGroups {
  const topology = topologyOf(mesh);
  const isOuter = ({ element, facet }: Face): boolean => topology.neighbour(element, facet) < 0;
  const findings = groups.faces
    .filter(({ members }) => !members.every(isOuter))
    .map(({ name }): Finding => {
      const message = `The facets of "${name}" that lie within the mesh are left out, since the solver takes only boundaries.`;
      return { severity: "warning", code: "group-changed", message };
    });
  const faces = groups.faces.map((group) => ({ ...group, members: group.members.filter(isOuter) }));
  return {
    ...groups,
    faces: faces.filter(({ members }) => members.length > 0),
    findings: [...groups.findings, ...findings],
  };
}

/** Moves the two sides of each period into groups whose names pair them, unless the user's own names do that. */
function withPeriodicNames(mesh: Mesh, groups: FileGroups): FileGroups {
  const words = groups.faces.map(({ name }) => asWord(name));
  const isOwn = ({ name }: FileGroup<Face>): boolean =>
    /^periodic/i.test(name) && !isFalsePeriodic(asWord(name), words);
  const { sides, unpaired } = periodicSides(
    mesh,
    groups.faces.filter((group) => !isOwn(group)),
  );
  if (sides.length === 0) return groups;
  let [tag, number] = [groups.faces.reduce((most, group) => Math.max(most, group.tag), 0), 0];
  const added = [...new Set(sides.map(({ period }) => period))].flatMap((period) => {
    const pairs = sides.flatMap((side) => (side.period === period ? side.pairs : []));
    do number++;
    while (words.some((word) => new RegExp(`^periodic[_-]${number}[_-]`, "i").test(word)));
    return (["from", "to"] as const).map((end) => ({
      name: `periodic_${number}_${end === "from" ? "l" : "r"}`,
      tag: ++tag,
      members: pairs.map((pair) => ({ ...pair[end], group: -1 })),
    }));
  });
  const message = `The periodic sides are written as the groups ${added.map(({ name }) => name).join(", ")}, since the solver pairs them by name.`;
  return {
    ...groups,
    faces: [...groups.faces.filter(isOwn), ...unpaired.filter(({ members }) => members.length > 0), ...added],
    findings: [...groups.findings, { severity: "info", code: "group-changed", message }],
  };
}

/** Where the rules name a sole region, the mesh must have just one. */
export function groupsUnder(rules: GroupRules, mesh: Mesh, groups: FileGroups): FileGroups {
  if (rules.soleRegion) groups = withoutInnerFaces(mesh, groups);
  if (rules.periodicNames) groups = withPeriodicNames(mesh, groups);
  if (rules.words) groups = withWords(groups, rules);
  return rules.uniqueTags ? withUniqueTags(groups) : groups;
}

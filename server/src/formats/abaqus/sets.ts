/** The named sets of an .inp file. */
import { quoted } from "../error";
import { checkLimit, MAX_FILE_NODES } from "../limits";
import type { DeckInput, Keyword } from "./input";

export interface ElementSet {
  readonly name: string;
  readonly labels: number[];
  /** Whether it has an *ELSET of its own, and is not just named on an *ELEMENT line. */
  listed: boolean;
  /** Whether it is given a material. */
  hasSection: boolean;
  /** Whether it is there only for a surface to refer to. */
  auxiliary: boolean;
}

export interface Surface {
  readonly name: string;
  /** For each face, its element's label and the number of its side, or 0 for every side that has no neighbour. */
  readonly labels: number[];
  readonly sides: number[];
}

export class DeckSets {
  /** By scope and name, which is the same in any case. */
  readonly elementSets = new Map<string, ElementSet>();
  readonly surfaces = new Map<string, Surface>();
  readonly nodeSetNames = new Map<string, string>();
  /** A part and the assembly may each have a set of one name. */
  scope: "part" | "assembly" = "part";
  /** What the assembly calls the part. */
  instance?: string;
  /** Sets can name sets and ranges, so a short file could make them as large as it likes. */
  private members = 0;

  constructor(private readonly input: DeckInput) {}

  elementSet(name: string): ElementSet {
    const key = `${this.scope} ${name.toUpperCase()}`;
    const set = this.elementSets.get(key) ?? { name, labels: [], listed: false, hasSection: false, auxiliary: false };
    this.elementSets.set(key, set);
    return set;
  }

  readElementSet({ parameters }: Keyword): void {
    const { input } = this;
    const set = this.elementSet(this.required(parameters, "ELSET"));
    set.listed = true;
    set.auxiliary ||= parameters.has("INTERNAL");
    while (input.nextData()) {
      if (parameters.has("GENERATE")) {
        const [first, last] = [input.labelAt(0, "the first label"), input.labelAt(1, "the last label")];
        const step = input.entries > 2 ? input.labelAt(2, "the step") : 1;
        this.count(Math.max(0, (last - first) / step + 1));
        for (let label = first; label <= last; label += step) set.labels.push(label);
        continue;
      }
      for (let i = 0; i < input.entries; i++) {
        const labels = this.labelsOf(input.entry(i));
        for (let k = 0, { length } = labels; k < length; k++) set.labels.push(labels[k]);
      }
    }
  }

  readSurface({ parameters }: Keyword): void {
    const { input } = this;
    const name = this.required(parameters, "NAME");
    const type = parameters.get("TYPE")?.toUpperCase() ?? "ELEMENT";
    if (type === "NODE") this.addNodeSet(name);
    if (type !== "ELEMENT") return;
    const surface = this.surfaces.get(name.toUpperCase()) ?? { name, labels: [], sides: [] };
    this.surfaces.set(name.toUpperCase(), surface);
    while (input.nextData()) {
      const word = input.entry(1);
      const side = /^[SE]([1-6])$/i.exec(word)?.[1];
      // These are the two faces of a shell or of a plane element, which are not facets.
      if (/^S(N|P|NEG|POS)$/i.test(word)) continue;
      if (word !== "" && !side) throw input.unexpected("a side from S1 to S6", word);
      for (const label of this.labelsOf(input.entry(0))) {
        surface.labels.push(label);
        surface.sides.push(Number(side ?? 0));
      }
      const named = this.find(this.withoutInstance(input.entry(0)));
      if (named) named.auxiliary = true;
    }
  }

  addNodeSet(name: string): void {
    this.nodeSetNames.set(name.toUpperCase(), name);
  }

  required(parameters: Keyword["parameters"], key: string): string {
    const value = parameters.get(key);
    if (!value) throw this.input.corrupt(`this keyword needs ${key}=, with a value.`);
    return value;
  }

  private find([name, scope]: [string, string]): ElementSet | undefined {
    return this.elementSets.get(`${scope} ${name.toUpperCase()}`) ?? this.elementSets.get(`part ${name.toUpperCase()}`);
  }

  /** An entry such as Part-1-1.Set-1 names something of the part's. */
  private withoutInstance(entry: string): [name: string, scope: string] {
    const prefixed = this.instance !== undefined && entry.toUpperCase().startsWith(`${this.instance.toUpperCase()}.`);
    return prefixed ? [entry.slice(this.instance!.length + 1), "part"] : [entry, this.scope];
  }

  /** An entry is an element's label, or the name of an earlier set. */
  private labelsOf(entry: string): readonly number[] {
    if (entry === "") return [];
    const place = this.withoutInstance(entry);
    const labels = /^\d+$/.test(place[0]) ? [Number(place[0])] : this.find(place)?.labels;
    if (!labels)
      throw this.input.corrupt(`${quoted(entry)} is not an element's label, and no set above has that name.`);
    this.count(labels.length);
    return labels;
  }

  private count(more: number): void {
    checkLimit("members of sets", (this.members += more), MAX_FILE_NODES);
  }
}

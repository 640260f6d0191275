import { resolve } from "node:path";
import { InputError, type Finding } from "../geometry/source";
import { readIncluded, stampOf } from "../host/disk/read";

/** Reads the tables and airfoils that the check of a spec asks for, and knows when that check is out of date. */
export class Included {
  private readonly stamps = new Map<string, string>();
  private asked = false;

  constructor(
    private readonly trusted: boolean,
    private readonly folder: string,
    private readonly refusalOf: (name: string) => Finding | undefined,
  ) {}

  get paths(): string[] {
    return [...this.stamps.keys()];
  }

  readonly read = (name: string): Uint8Array => {
    this.asked = true;
    const refusal = this.refusalOf(name);
    if (refusal) throw new InputError(refusal.code, refusal.message);
    const path = resolve(this.folder, name);
    if (!this.stamps.has(path)) this.stamps.set(path, stampOf(path));
    return readIncluded(path);
  };

  isStale(trusted: boolean): boolean {
    return (
      (this.asked && trusted !== this.trusted) || [...this.stamps].some(([path, stamp]) => stampOf(path) !== stamp)
    );
  }
}

import { checkLimit } from "./limits";

/** A Map holds no more. */
const MOST_SPARSE = 2 ** 24 - 1;

/** Finds nodes or elements by their labels, which may have gaps of any size. */
export class Labels {
  private readonly dense: Int32Array;
  private readonly sparse = new Map<number, number>();
  /** A label that was given twice. */
  readonly repeated?: number;

  constructor(labels: ArrayLike<number>) {
    this.dense = new Int32Array(2 * labels.length + 1024).fill(-1);
    for (let i = 0; i < labels.length; i++) {
      const label = labels[i];
      if (this.indexOf(label) >= 0) this.repeated = label;
      if (label < this.dense.length) this.dense[label] = i;
      else checkLimit("scattered labels", this.sparse.set(label, i).size, MOST_SPARSE);
    }
  }

  /** −1 where there is none. */
  indexOf(label: number): number {
    return label < this.dense.length ? this.dense[label] : (this.sparse.get(label) ?? -1);
  }
}

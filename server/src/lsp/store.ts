/** The last scene of each previewed spec, on the disk, so that a reloaded window needs no new solve. */
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { mkdir, readdir, rename, rm, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import type { Finding } from "../geometry/source";
import { stampOf } from "../host/disk/read";
import type { Spec } from "../language/spec";
import type { SceneUpdate, Summary } from "../protocol";

export interface StoredResult {
  /** The spec that the spans belong to. */
  readonly spec: Spec;
  readonly summary: Summary;
  readonly findings: readonly Finding[];
  readonly scene: readonly SceneUpdate[];
}

/** Beyond either limit, the oldest results go. */
const MOST_FILES = 20;
const MOST_BYTES = 256 * 2 ** 20;

const hashOf = (text: string): string => createHash("sha256").update(text).digest("hex");

/** The store only saves time, so a file that cannot be read or written is passed over in silence. */
export class ResultStore {
  /** Another build of the solver may give another mesh, or lay its scenes out otherwise. */
  private readonly build = stampOf(join(__dirname, "jobs.js"));
  /** By URI, the seal of what is known to be stored. */
  private readonly seals = new Map<string, string>();
  private writing = Promise.resolve();

  constructor(private readonly folder: string) {}

  /** `key` is that of the task: it tells the spec's meaning and the state of the files that it reads. */
  read(uri: string, key: string): StoredResult | undefined {
    const seal = hashOf(this.build + key);
    try {
      const bytes = readFileSync(this.pathOf(uri));
      if (bytes.toString("latin1", 0, seal.length) !== seal) return undefined;
      const result: StoredResult = deserialize(bytes.subarray(seal.length));
      this.seals.set(uri, seal);
      return result;
    } catch {
      return undefined;
    }
  }

  write(uri: string, key: string, result: StoredResult): void {
    const seal = hashOf(this.build + key);
    if (this.seals.get(uri) === seal) return;
    this.seals.set(uri, seal);
    this.writing = this.writing
      .then(async () => {
        if (this.seals.get(uri) !== seal) return;
        const path = this.pathOf(uri);
        const draft = `${path}.${process.pid}`;
        await mkdir(this.folder, { recursive: true });
        await writeFile(draft, [seal, serialize(result)]);
        await rename(draft, path);
        await this.prune();
      })
      .catch(() => {});
  }

  /** Settles once all that was given to `write` is on the disk. */
  flushed(): Promise<void> {
    return this.writing;
  }

  private pathOf(uri: string): string {
    return join(this.folder, `${hashOf(uri)}.scene`);
  }

  private async prune(): Promise<void> {
    const paths = (await readdir(this.folder))
      .filter((name) => /^[\da-f]{64}\.scene/.test(name))
      .map((name) => join(this.folder, name));
    const files = await Promise.all(paths.map(async (path) => ({ path, stats: await stat(path) })));
    files.sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs);
    let bytes = 0;
    for (const [rank, { path, stats }] of files.entries()) {
      bytes += stats.size;
      if (rank < MOST_FILES && bytes <= MOST_BYTES) continue;
      await rm(path, { force: true });
      for (const uri of this.seals.keys()) if (this.pathOf(uri) === path) this.seals.delete(uri);
    }
  }
}

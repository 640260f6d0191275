import { KERNEL_BINARY } from "./binary";
import { Holes } from "./holes";
import { Control, type Operation } from "./layout";

/** What a helper thread needs to join an engine. It can be posted to a worker. */
export interface EngineHandle {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
}

/** The exports of kernels/assembly/index.ts. */
interface Kernels {
  run(chunks: number): number;
  serve(thread: number): void;
  dismiss(): void;
  listBlocks(pairs: number, batch: number, lanes: number): void;
  listCoarseBlocks(pairs: number, size: number, start: number, columns: number, aggregates: number): void;
  findPattern(pairs: number, start: number, diagonal: number, places: number): number;
  aggregate(size: number, start: number, columns: number, aggregates: number, spare: number): number;
  prepareLevels(level: number): void;
  cycle(level: number, right: number, solution: number, fresh: boolean): void;
  plantTree(hulls: number): void;
  listDoubtful(hulls: number, item: number, partners: number, scratch: number): number;
}

/** The kernels cannot have the memory that they need. `code` is that of the diagnostic. */
export class NoRoom extends Error {
  constructor(
    readonly code: "out-of-memory" | "too-large",
    message: string,
  ) {
    super(message);
  }
}

const PAGE = 65536;
const MAX_PAGES = 65536;

/** Shared memory cannot move, so all that it may grow to is reserved at once. */
function reserveMemory(pages: number): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: 1, maximum: pages, shared: true });
  } catch {
    const message =
      "The solver cannot reserve its address space, whatever the size of the mesh. Raise ulimit -v, or start Node 20.15 " +
      "or later with --disable-wasm-trap-handler.";
    throw new NoRoom("out-of-memory", message);
  }
}

/** Compiles a module from its bytes in base64. */
export function moduleOf(binary: string): WebAssembly.Module {
  const text = atob(binary);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
  return new WebAssembly.Module(bytes);
}

/** Rounds up to whole cache lines, so that no two blocks share one. */
const inLines = (bytes: number): number => 64 * Math.ceil(bytes / 64);

function instantiate({ module, memory }: EngineHandle): Kernels {
  return new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as Kernels;
}

/** The compiled kernels and their shared memory. One solve at a time runs on it; keep it to stay warm. */
export class Engine {
  readonly handle: EngineHandle;
  readonly kernels: Kernels;
  private readonly control: Uint32Array;
  private readonly controlReals: Float32Array;
  /** All of the memory. */
  reals: Float64Array;
  private buffer: ArrayBufferLike;
  private readonly maxPages: number;
  private top = 4 * Control.Words;
  /** The memory from here on has never been handed out, and so is zeros. */
  private untouched = this.top;
  private readonly holes = new Holes();
  private openScopes = 0;

  /**
   * Up to `threads − 1` helpers may join, at any time or never: results do not depend on it. `recruit` is
   * called once, when a solve is large enough to want them. The memory never grows beyond `maxBytes`.
   */
  constructor(
    readonly threads = 1,
    private recruit?: () => void,
    maxBytes = Infinity,
  ) {
    this.maxPages = Math.max(1, Math.min(MAX_PAGES, Math.floor(maxBytes / PAGE)));
    const memory = reserveMemory(this.maxPages);
    this.handle = { module: moduleOf(KERNEL_BINARY), memory };
    this.kernels = instantiate(this.handle);
    this.buffer = memory.buffer;
    this.reals = new Float64Array(this.buffer);
    this.control = new Uint32Array(this.buffer, 0, Control.Sums);
    this.controlReals = new Float32Array(this.buffer, 0, Control.Sums);
  }

  wantHelpers(): void {
    if (this.threads > 1) this.recruit?.();
    this.recruit = undefined;
  }

  /** Makes every `serveEngine` return. */
  dismissHelpers(): void {
    this.kernels.dismiss();
  }

  /** Frees what `body` allocates once it ends, and brings back the scratch memory from before. */
  scope<T>(body: () => T): T {
    const { top, control } = this;
    const [scratch, scratchBytes] = [control[Control.Scratch], control[Control.ScratchBytes]];
    this.openScopes++;
    try {
      return body();
    } finally {
      this.openScopes--;
      this.top = top;
      [control[Control.Scratch], control[Control.ScratchBytes]] = [scratch, scratchBytes];
    }
  }

  /** The address of memory that is not cleared. */
  reserve(bytes: number): number {
    const address = this.top;
    const end = address + inLines(bytes);
    if (end >= this.maxPages * PAGE) {
      const room = this.maxPages < MAX_PAGES ? `the ${this.maxPages >> 4} MiB that ulimit -v leaves it` : "4 GB";
      throw new NoRoom("too-large", `The mesh would need more than ${room}. Use fewer elements or a lower p_max.`);
    }
    const pages = this.buffer.byteLength / PAGE;
    if (end > pages * PAGE) {
      // Shared memory grows in place, so earlier views stay valid.
      this.handle.memory.grow(Math.min(this.maxPages, Math.ceil((2 * end) / PAGE) + 64) - pages);
      this.buffer = this.handle.memory.buffer;
      this.reals = new Float64Array(this.buffer);
    }
    this.top = end;
    this.untouched = Math.max(this.untouched, end);
    return address;
  }

  /** The address of zeros that no scope frees. They last until `free`. */
  allocate(bytes: number): number {
    if (this.openScopes > 0) throw new Error("lasting memory was asked for within a scope");
    const { untouched } = this;
    const address = this.holes.take(inLines(bytes)) ?? this.reserve(bytes);
    if (address < untouched) new Uint8Array(this.buffer, address, Math.min(bytes, untouched - address)).fill(0);
    return address;
  }

  free(address: number, bytes: number): void {
    this.holes.add(address, address + inLines(bytes));
    if (this.openScopes === 0) this.top = this.holes.takeBefore(this.top);
  }

  /** Zeros, or a copy of `from`. Its address is its `byteOffset`. */
  words(from: number | ArrayLike<number>): Uint32Array {
    return this.array(Uint32Array, from);
  }

  floats(from: number | ArrayLike<number>): Float32Array {
    return this.array(Float32Array, from);
  }

  doubles(from: number | ArrayLike<number>): Float64Array {
    return this.array(Float64Array, from);
  }

  bytes(from: number | ArrayLike<number>): Uint8Array {
    return this.array(Uint8Array, from);
  }

  private array<T extends Uint8Array | Uint32Array | Float32Array | Float64Array>(
    type: { new (buffer: ArrayBufferLike, offset: number, length: number): T; BYTES_PER_ELEMENT: number },
    from: number | ArrayLike<number>,
  ): T {
    const length = typeof from === "number" ? from : from.length;
    const address = this.reserve(length * type.BYTES_PER_ELEMENT);
    const array = new type(this.buffer, address, length);
    if (typeof from === "number") array.fill(0);
    else array.set(from);
    return array;
  }

  /** Gives every thread this much scratch memory, until the next call. */
  reserveScratch(bytes: number): void {
    this.control[Control.ScratchBytes] = inLines(bytes);
    this.control[Control.Scratch] = this.reserve(this.threads * this.control[Control.ScratchBytes]);
  }

  /** Runs an operation over 0 to `count`, in chunks of at least `grain`, and returns the sum of their results. */
  run(operation: Operation, count: number, grain: number, addresses: readonly number[], scalar = 0): number {
    const { control } = this;
    control[Control.Operation] = operation;
    control[Control.Count] = count;
    control[Control.Grain] = Math.max(Math.ceil(grain), Math.ceil(count / Control.MaxChunks));
    this.controlReals[Control.Scalar] = scalar;
    for (let i = 0; i < addresses.length; i++) control[Control.Arguments + i] = addresses[i];
    return this.kernels.run(Math.ceil(count / control[Control.Grain]));
  }
}

let current: Engine | undefined;

/** The engine on which this thread runs its kernels. Until one is given, it is one without helpers. */
export function currentEngine(): Engine {
  return (current ??= new Engine());
}

export function useEngine(engine: Engine): void {
  current = engine;
}

/** The same words, as f32. */
export function asFloats(words: Uint32Array): Float32Array {
  return new Float32Array(words.buffer, words.byteOffset, words.length);
}

/** Lends the calling thread to an engine until it is dismissed. `thread` counts from 1. Sleeps while idle. */
export function serveEngine(handle: EngineHandle, thread: number): void {
  instantiate(handle).serve(thread);
}

/*
 * Shares an operation out between threads. Its range is cut into chunks that do not depend on how many
 * threads there are, no two chunks write the same place, and their sums are added in order: so the result
 * is the same to the bit, whoever does the work.
 */
import { Control, Operation } from "../layout";
import { Batch, Problem } from "../tmopLayout";
import { partHulls } from "./mesh/facetTree";
import { findHulls } from "./mesh/hulls";
import { sampleJacobians } from "./mesh/jacobians";
import { measureTets } from "./mesh/quadraticTets";
import { sampleFacets } from "./mesh/samples";
import { printLines } from "./text/lines";
import { applyHessian, captureTargets, measure } from "./tmop/elements";
import { finishStep, frames, startResidual } from "./tmop/frames";
import { multiply, rescale } from "./tmop/multigrid";
import { prove } from "./tmop/proof";
import { argument, word } from "./simd";
import { advance, dot, extend, restrict, sumBlocks, sumVectors } from "./tmop/vectors";

export { listDoubtful, plantTree } from "./mesh/facetTree";
export { cycle, prepareLevels } from "./tmop/multigrid";
export { aggregate, findPattern, listBlocks, listCoarseBlocks } from "./tmop/patterns";

const TICKET: usize = 4 * Control.Ticket;
const FINISHED: usize = 4 * Control.Finished;
const SLEEPERS: usize = 4 * Control.Sleepers;
const BELL: usize = 4 * Control.Bell;
const DISMISSED: usize = 4 * Control.Dismissed;
const SUMS: usize = 4 * Control.Sums;
/** Waking a thread costs more than a short operation, so it first waits awake for about a millisecond. */
const SPINS = 2_000_000;

/** Arguments: the problem, and for `ApplyHessian` its input. */
function runBatches(operation: i32, from: i32, to: i32, scratch: usize): void {
  const problem = argument(0);
  for (let i = from; i < to; i++) {
    const batch = word(problem, Problem.Batches) + <usize>(4 * Batch.Words * i);
    if (operation === Operation.ApplyHessian) applyHessian(problem, batch, scratch, argument(1));
    else if (operation === Operation.CaptureTargets) captureTargets(problem, batch, scratch);
    else if (operation === Operation.Prove) prove(problem, batch, scratch);
    else measure(problem, batch, scratch, operation === Operation.Linearise);
  }
}

function runChunk(chunk: i32, thread: i32): void {
  const operation = <i32>word(0, Control.Operation);
  const from = chunk * <i32>word(0, Control.Grain);
  const to = min(from + <i32>word(0, Control.Grain), <i32>word(0, Control.Count));
  const scratch = word(0, Control.Scratch) + word(0, Control.ScratchBytes) * <usize>thread;
  let sum: f64 = 0;
  if (operation <= Operation.ApplyHessian) runBatches(operation, from, to, scratch);
  else if (operation === Operation.Frames) sum = frames(from, to, scratch);
  else if (operation === Operation.StartResidual) startResidual(from, to);
  else if (operation === Operation.FinishStep) finishStep(from, to);
  else if (operation === Operation.SumVectors) sumVectors(from, to);
  else if (operation === Operation.SumBlocks) sumBlocks(from, to);
  else if (operation === Operation.Extend) extend(from, to);
  else if (operation === Operation.Restrict) sum = restrict(from, to);
  else if (operation === Operation.Advance) sum = advance(from, to);
  else if (operation === Operation.Dot) sum = dot(from, to);
  else if (operation === Operation.Multiply) sum = multiply(from, to);
  else if (operation === Operation.Rescale) rescale(from, to);
  else if (operation <= Operation.TetProofs) measureTets(operation, from, to, scratch);
  else if (operation === Operation.SampleJacobians) sampleJacobians(from, to, scratch);
  else if (operation === Operation.SampleFacets) sampleFacets(from, to, scratch);
  else if (operation === Operation.FindHulls) findHulls(from, to);
  else if (operation === Operation.PartHulls) partHulls(from, to, scratch);
  else printLines(operation === Operation.PrintReals, from, to, scratch);
  store<f64>(SUMS + 8 * <usize>chunk, sum);
}

/** Claims and runs chunks until none is left. Helpers take from the far end, so data stays in each core's cache. */
function work(thread: i32): void {
  for (let ticket = atomic.load<i32>(TICKET); ticket !== 0; ticket = atomic.load<i32>(TICKET)) {
    const first = ticket & 0xffff;
    const end = ticket >> 16;
    const rest = first + 1 === end ? 0 : thread === 0 ? ticket + 1 : ticket - 0x10000;
    if (atomic.cmpxchg<i32>(TICKET, ticket, rest) !== ticket) continue;
    runChunk(thread === 0 ? first : end - 1, thread);
    atomic.add<i32>(FINISHED, 1);
  }
}

function wakeHelpers(): void {
  atomic.add<i32>(BELL, 1);
  atomic.notify(BELL, -1);
}

/** Runs the operation that the control record describes, and returns the sum of its chunks' results. */
export function run(chunks: i32): f64 {
  if (chunks === 1) runChunk(0, 0);
  if (chunks > 1) {
    atomic.store<i32>(FINISHED, 0);
    atomic.store<i32>(TICKET, chunks << 16);
    if (atomic.load<i32>(SLEEPERS) > 0) wakeHelpers();
    work(0);
    for (let spins = 0, done = atomic.load<i32>(FINISHED); done < chunks; done = atomic.load<i32>(FINISHED)) {
      if (++spins > SPINS) atomic.wait<i32>(FINISHED, done, 50_000);
    }
  }
  let sum: f64 = 0;
  for (let chunk = 0; chunk < chunks; chunk++) sum += load<f64>(SUMS + 8 * <usize>chunk);
  return sum;
}

export function serve(thread: i32): void {
  while (atomic.load<i32>(DISMISSED) === 0) {
    work(thread);
    let spins = 0;
    while (spins < SPINS && atomic.load<i32>(TICKET) === 0) spins++;
    if (spins < SPINS) continue;
    atomic.add<i32>(SLEEPERS, 1);
    const bell = atomic.load<i32>(BELL);
    if (atomic.load<i32>(TICKET) === 0 && atomic.load<i32>(DISMISSED) === 0) atomic.wait<i32>(BELL, bell, -1);
    atomic.sub<i32>(SLEEPERS, 1);
  }
}

export function dismiss(): void {
  atomic.store<i32>(DISMISSED, 1);
  wakeHelpers();
}

// Subsets of a space, chosen on the device, and the links through them. A part has a segment for each of the whole's.
import type { Link, Subset, Vector } from '../backend.ts';
import { samplingFor } from '../selection.ts';
import {
  GROUP,
  MOVE_COPY,
  MOVE_LIST,
  MOVE_PICK,
  MOVE_SPREAD,
  SELECT_COUNT,
  SELECT_NUMBER,
  SELECT_SAMPLE,
} from './constants.ts';
import { move, select } from './kernels.ts';
import type { Recorder } from './recorder.ts';
import type { Count } from './scalar-table.ts';
import type { GpuSpace, GpuVector } from './space.ts';
import type { Block } from './store.ts';

/** Each workgroup finds the threshold for itself, so each should have this many scores to look at. */
const SCORES_PER_GROUP = 8192;

export class GpuSubset implements Subset {
  /** Within each segment, as shaders/layout/select.wgsl defines them. */
  readonly numbers: GpuVector;
  readonly #counts: readonly Count[];

  /** The subset of `scores.highest(wanted)`. */
  constructor(scores: GpuVector, wanted: number) {
    const { recorder, segments, length } = scores.space;
    const { stride, samples, rank } = samplingFor(length, wanted);
    this.numbers = scores.space.vector();
    recorder.claimScratch();
    segments.forEach(({ first, length: count, store }, k) => {
      const firstSample = Math.ceil(first / stride);
      const sampling = { stride, firstSample, firstSampled: firstSample * stride - first };
      const job = { invocations: count / stride, work: count / stride, own: store.buffer };
      recorder.kernel(select, job, { phase: SELECT_SAMPLE, count, scores: scores.blocks[k].offset, ...sampling });
    });
    this.#counts = segments.map(({ length: count, store }, k) => {
      const size = recorder.count();
      const job = { invocations: (GROUP * count) / SCORES_PER_GROUP, work: 2 * count, own: store.buffer };
      const vectors = { scores: scores.blocks[k].offset, numbers: this.numbers.blocks[k].offset };
      for (const phase of [SELECT_COUNT, SELECT_NUMBER]) {
        recorder.kernel(select, job, { phase, count, samples, rank, size: size.slot, ...vectors });
      }
      return size;
    });
  }

  /** How many indices of each segment it keeps. */
  get lengths(): number[] {
    return this.#counts.map(({ value }) => value);
  }

  get size(): number {
    return this.lengths.reduce((sum, length) => sum + length, 0);
  }

  release(): void {
    this.numbers.release();
  }
}

/** The lengths of the segments of what `subset` keeps of `space`. */
export function keptLengths(space: GpuSpace, subset: GpuSubset | undefined): number[] {
  return subset?.lengths ?? space.segments.map(({ length }) => length);
}

/** Runs `move` on `count` entries of two blocks, which lie in different stores. */
export function moveBlock(
  recorder: Recorder,
  mode: number,
  count: number,
  into: Block,
  source: Block,
  positions?: Block,
): void {
  const buffers = { own: into.store.buffer, inputs: source.store.buffer };
  recorder.kernel(
    move,
    { invocations: count, work: count, ...buffers, reads: positions ? [source, positions] : [source], writes: [into] },
    { mode, count, into: into.offset, source: source.offset, positions: positions?.offset },
  );
}

export function linkOf(part: GpuSpace, subset: GpuSubset | undefined): Link {
  const { recorder, segments } = part;
  const positions = subset && part.vector();
  if (subset && positions) {
    const { space, blocks } = subset.numbers;
    for (const [k, { length }] of space.segments.entries()) {
      moveBlock(recorder, MOVE_LIST, length, positions.blocks[k], blocks[k]);
    }
  }
  const mover =
    (mode: number) =>
    (into: Vector, from: Vector): void => {
      for (const [k, { length }] of segments.entries()) {
        const [target, source] = [(into as GpuVector).blocks[k], (from as GpuVector).blocks[k]];
        moveBlock(recorder, positions ? mode : MOVE_COPY, length, target, source, positions?.blocks[k]);
      }
    };
  return { pick: mover(MOVE_PICK), spread: mover(MOVE_SPREAD) };
}

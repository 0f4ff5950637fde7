import { COMBINE_CODES, type Combine, type Operator } from '../backend.ts';
import { COMBINE_GIVEN, COMBINE_NONE } from '../combine.ts';
import type { QueuedTotal, Scalar } from '../scalars.ts';
import { defineStage, type Stage } from '../stage.ts';
import { CHUNK, GROUP } from './constants.ts';
import { chunks } from './kernels.ts';
import type { Recorder } from './recorder.ts';
import { writtenBy } from './sources.ts';
import type { GpuSpace, GpuVector, Segment } from './space.ts';
import type { Block } from './store.ts';
import type { Orientation, Tile } from './tile.ts';

/** About the turns of loops that a stage spends on a line, apart from its entries. */
const WORK_PER_LINE = 8;

export const accumulate = defineStage('accumulate', { vectors: ['into'], scalars: ['combine', 'joining'] });

/** Where a stage finds its product on one segment: in a tile, or with COMBINE_GIVEN in `input`. */
export interface Source {
  readonly combine: number;
  readonly input: Block;
  readonly tile?: Tile;
  readonly lines?: Orientation;
}

/** What a layout implements to run on WebGPU. */
export interface GpuOperator extends Operator {
  readonly space: GpuSpace;
  /** The work of one product, in entries. */
  readonly entries: number;
  /** Queues whatever must run before the stage, and returns the source for each segment; none where the product is 0. */
  prepare(combine: Combine, input: GpuVector): (Source | undefined)[];
}

/** Queues a stage on one segment, with one block for each of its vectors. */
export function runOnSegment(
  recorder: Recorder,
  stage: Stage,
  { length, store }: Segment,
  blocks: readonly Block[],
  scalars: readonly Scalar[],
  source?: Source,
): QueuedTotal[] {
  const combine = source?.combine ?? COMBINE_NONE;
  const input = source?.input.offset ?? 0;
  const lines = source?.lines;
  const own = store.buffer;
  const foreignInput = source !== undefined && source.input.store !== store;
  const inputs = foreignInput ? source.input.store.buffer : undefined;
  const matrix = source?.tile?.buffer;
  if (lines?.chunked) {
    const size = { invocations: (GROUP * lines.entries) / CHUNK, work: 2 * lines.entries };
    recorder.claimScratch();
    const job = { ...size, own, inputs, matrix, foreignInput, lines: lines.words };
    recorder.kernel(chunks, job, { condition: recorder.conditionSlot(), combine, input });
  }
  const written = writtenBy(stage);
  const fields = [combine, input];
  const reads: Block[] = source ? [source.input] : [];
  const writes: Block[] = [];
  for (let k = 0; k < blocks.length; k++) {
    fields.push(blocks[k].offset);
    (written[k] ? writes : reads).push(blocks[k]);
  }
  const invocations = length * (lines?.lanes ?? 1);
  const work = WORK_PER_LINE * invocations + (lines?.entries ?? 0);
  const words = lines?.words ?? [length, 0, 0, 0, 0, 0, 1, 0];
  const job = { invocations, work, own, inputs, matrix, foreignInput, lines: words, reads, writes };
  return recorder.stage(stage, job, fields, scalars);
}

/** One orientation of a matrix's tiles: `side` is 0 for the lines as given, and 1 for their transpose. */
export class TiledOperator implements GpuOperator {
  readonly space: GpuSpace;
  readonly entries: number;
  readonly #side: number;
  readonly #tilesOfSegment: readonly Tile[][];
  #product?: GpuVector;

  constructor(space: GpuSpace, tiles: readonly Tile[], side: number) {
    this.space = space;
    this.entries = tiles.reduce((sum, tile) => sum + tile.extent.entries, 0);
    this.#side = side;
    this.#tilesOfSegment = space.segments.map((_, k) => tiles.filter(({ segments }) => segments[side] === k));
  }

  /** The stage itself gathers from a single tile whose input lies in its store. Otherwise the product is taken first. */
  prepare(combine: Combine, input: GpuVector): (Source | undefined)[] {
    return this.#tilesOfSegment.map((tiles, k) => {
      if (tiles.length === 0) return undefined;
      const source = this.#sourceOf(tiles[0], combine, input);
      if (tiles.length === 1 && source.input.store === this.space.segments[k].store) return source;
      this.#product ??= this.space.lastingVector();
      this.multiply(k, this.#product.blocks[k], combine, input);
      return { combine: COMBINE_GIVEN, input: this.#product.blocks[k] };
    });
  }

  /** Writes the product on one segment to `into`. */
  multiply(segment: number, into: Block, combine: Combine, input: GpuVector): void {
    const { recorder, segments } = this.space;
    const tiles = this.#tilesOfSegment[segment];
    for (let k = 0; k < Math.max(1, tiles.length); k++) {
      const source = tiles[k] && this.#sourceOf(tiles[k], combine, input);
      runOnSegment(recorder, accumulate, segments[segment], [into], [COMBINE_CODES[combine], +(k > 0)], source);
    }
  }

  #sourceOf(tile: Tile, combine: Combine, input: GpuVector): Source {
    const block = input.blocks[tile.segments[1 - this.#side]];
    return { combine: COMBINE_CODES[combine], input: block, tile, lines: tile.orientations[this.#side] };
  }
}

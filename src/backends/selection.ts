// The host's part in `Vector.highest`.

/** The threshold is set so that about this many of a sample of the entries pass it. */
const SAMPLE_HITS = 64;
const LARGEST_SAMPLE = 4096;

/** A level, at most 1, that about `count` of the entries below 1 reach. */
export function thresholdFor(entries: Float32Array | Float64Array, count: number): number {
  const stride = Math.floor(Math.max(count / SAMPLE_HITS, entries.length / LARGEST_SAMPLE)) | 1;
  const sample = new Float32Array(Math.ceil(entries.length / stride));
  for (let k = 0; k < sample.length; k++) sample[k] = entries[k * stride] < 1 ? entries[k * stride] : -1;
  return valueOfRank(sample, Math.max(0, sample.length - 1 - Math.ceil(count / stride)));
}

/** `Vector.highest` for entries that have been read back. */
export function highestOf(entries: Float64Array, count: number): Int32Array {
  const threshold = thresholdFor(entries, count);
  const positions = new Int32Array(entries.length + 1);
  let found = 0;
  for (let k = 0; k < entries.length; k++) {
    positions[found] = k;
    found += +(entries[k] >= threshold);
  }
  return positions.slice(0, found);
}

/** What sorting would put at `rank`, by Hoare's selection. Reorders `values`. */
function valueOfRank(values: Float32Array, rank: number): number {
  for (let low = 0, high = values.length - 1; low < high; ) {
    const pivot = values[rank];
    let up = low;
    let down = high;
    while (up <= down) {
      while (values[up] < pivot) up++;
      while (values[down] > pivot) down--;
      if (up > down) break;
      const swapped = values[up];
      values[up++] = values[down];
      values[down--] = swapped;
    }
    if (down < rank) low = up;
    if (up > rank) high = down;
  }
  return values[rank];
}

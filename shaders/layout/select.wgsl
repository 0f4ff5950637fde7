// `Vector.highest`, in three dispatches: sampling the scores, counting those that reach the threshold, and numbering them.
// The number of an entry is twice the count of those kept before it, plus 1 if it is kept. One more follows the last.
const GROUP_COUNTS = SCRATCH + MOST_SAMPLES;

var<workgroup> histogram: array<atomic<u32>, 256>;
// The leading bits of the threshold's key, and its rank among the keys that begin so.
var<workgroup> found: vec2<u32>;

// An integer that orders as the number with these bits does.
fn keyOf(bits: u32) -> u32 {
  return select(bits | 0x80000000u, ~bits, bits >= 0x80000000u);
}

// The key of rank `job.rank` in the sample, a byte at a time. All invocations must call it together.
fn threshold(job: Job, local: u32) -> u32 {
  if local == 0u {
    found = vec2(0u, job.rank);
  }
  for (var shift = 24; shift >= 0; shift -= 8) {
    workgroupBarrier();
    for (var at = local; at < job.samples; at += GROUP) {
      let leading = atomicLoad(&scalars[SCRATCH + at]) >> u32(shift);
      if leading >> 8u == found.x {
        atomicAdd(&histogram[leading & 255u], 1u);
      }
    }
    workgroupBarrier();
    if local == 0u {
      var rank = found.y;
      for (var byte = 0u; byte < 256u; byte++) {
        let count = atomicExchange(&histogram[byte], 0u);
        if rank < count {
          found = vec2((found.x << 8u) | byte, rank);
        }
        // Past the byte that holds the rank, this wraps round to more than any count.
        rank -= count;
      }
    }
  }
  workgroupBarrier();
  return max(found.x, keyOf(bitcast<u32>(-1.0f)));
}

fn run(job: Job, group: u32, local: u32) {
  if job.phase == SELECT_SAMPLE {
    for (var k = group * GROUP + local; job.firstSampled + k * job.stride < job.count; k += job.groups * GROUP) {
      let score = bitcast<f32>(own[job.scores + job.firstSampled + k * job.stride]);
      atomicStore(&scalars[SCRATCH + job.firstSample + k], keyOf(bitcast<u32>(select(-1.0, score, score < 1.0))));
    }
    return;
  }
  let least = threshold(job, local);
  let mine = shareOf(job.count, job.groups, group, local);
  var kept = 0u;
  for (var at = mine.x; at < mine.y; at++) {
    kept += u32(keyOf(own[job.scores + at]) >= least);
  }
  if job.phase == SELECT_COUNT {
    storeGroupCount(GROUP_COUNTS, job.size, group, local, kept);
    return;
  }
  var before = countBefore(GROUP_COUNTS, group, local, kept);
  for (var at = mine.x; at < mine.y; at++) {
    let keeps = u32(keyOf(own[job.scores + at]) >= least);
    own[job.numbers + at] = 2u * before + keeps;
    before += keeps;
  }
  if group == job.groups - 1u && local == GROUP - 1u {
    own[job.numbers + job.count] = 2u * before + 1u;
  }
}

// One pass of a stable radix sort from `inputs` to `own`, in two dispatches: counting, and then scattering.
// The keys are followed by `job.arrays` - 1 arrays of as many entries, which move with them.
const DIGITS = 1u << DIGIT_BITS;

// For each digit and invocation: first how many of its keys have that digit, then where the next of them goes.
var<workgroup> places: array<u32, DIGITS * GROUP>;
// For each digit, shares of its count in all workgroups and in those before this one.
var<workgroup> shares: array<vec2<u32>, GROUP>;

fn digitAt(job: Job, at: u32) -> u32 {
  return (inputs[job.keys + at] >> job.shift) % DIGITS;
}

fn run(job: Job, group: u32, local: u32) {
  let mine = shareOf(job.entries, job.groups, group, local);
  for (var at = mine.x; at < mine.y; at++) {
    places[digitAt(job, at) * GROUP + local]++;
  }
  var share = vec2<u32>();
  for (var other = local / DIGITS; job.scattering != 0u && other < job.groups; other += GROUP / DIGITS) {
    let count = scalars[SCRATCH + other * DIGITS + local % DIGITS];
    share += vec2(count, select(0u, count, other < group));
  }
  shares[local] = share;
  workgroupBarrier();
  if local < DIGITS {
    var next = 0u;
    for (var other = 0u; other < GROUP; other++) {
      next += select(0u, shares[other].x, other % DIGITS < local) + select(0u, shares[other].y, other % DIGITS == local);
    }
    for (var at = local * GROUP; at < (local + 1u) * GROUP; at++) {
      let count = places[at];
      places[at] = next;
      next += count;
    }
    if job.scattering == 0u {
      scalars[SCRATCH + group * DIGITS + local] = next;
    }
  }
  workgroupBarrier();
  for (var at = mine.x; job.scattering != 0u && at < mine.y; at++) {
    let cell = digitAt(job, at) * GROUP + local;
    let place = places[cell];
    places[cell] = place + 1u;
    for (var offset = job.keys; offset < job.keys + job.arrays * job.entries; offset += job.entries) {
      own[offset + place] = inputs[offset + at];
    }
  }
}

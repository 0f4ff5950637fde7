// The entry point of every shader that is not a stage. `Job` and `loadJob` are generated from the kernel's signature.
@compute @workgroup_size(GROUP)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) local: u32) {
  let job = loadJob(RECORD_JOBS + group.y * JOB_WORDS);
  if group.x < job.groups {
    run(job, group.x, local);
  }
}

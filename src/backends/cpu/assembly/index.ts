// The exports of the WebAssembly module; ../kernels.ts states their types for the host.
export { renumber, startsOfKept } from './copying';
export { collectRuns, gatherAll, spreadRuns } from './intervals';
export { finish, join, offer, run, serve } from './jobs';
export { cutBlocks } from './layout';
export { capMagnitudes } from './vectors';

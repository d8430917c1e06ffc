// What `--html` loads. Nothing else imports this folder, so no other command pays for it.
export { arenaPage } from './reports/arena.js';
export { checkPage } from './reports/check.js';
export { sweepPage } from './reports/sweep.js';
export { runPage } from './run/page.js';
export { RunRecorder } from './run/recorder.js';
export { tracePage } from './run/trace.js';
export { secretsOf } from './secrets.js';

// What a user's world gets for `node:timers/promises`. During a run the global timers are virtual.

import { timerPromises } from '../programs/timer-promises.js';

const promises = timerPromises({
  setTimeout: (done, ms) => globalThis.setTimeout(done, Number(ms)),
  setImmediate: (done) => globalThis.setTimeout(done, 0),
  clearTimeout: (timer: NodeJS.Timeout) => globalThis.clearTimeout(timer),
});

export const { setTimeout, setImmediate, setInterval, scheduler } = promises;
export default promises;

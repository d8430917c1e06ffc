import { setTimeout as sleep } from 'node:timers/promises';
import { record } from './record.mjs';

process.nextTick(record, 'main', 'tick');
void Promise.resolve().then(() => record('main', 'promise'));
process.on('uncaughtException', ({ message }, origin) => record('errors', `${origin} ${message}`));
setTimeout(() => void Promise.reject(new Error('rejected')), 1);
await sleep(20);
process.nextTick(() => {
  throw new Error('thrown');
});
const keepAlive = setTimeout(() => {}, 1000);
await sleep(60_000, 0, { signal: AbortSignal.timeout(10) }).catch(({ name }) =>
  record('main', name),
);
clearTimeout(keepAlive);
record('main', `${new Date() instanceof Date} ${import.meta.url.endsWith('/order.mjs')}`);
globalThis.added = 'added';
record('main', added);
process.exit(0);

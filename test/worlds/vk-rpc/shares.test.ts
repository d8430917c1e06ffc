import { NEVER } from 'rxjs';
import { expect, test } from 'vitest';
import { Memory } from '../../../src/worlds/vk-rpc/server/memory.js';
import { proxy } from '../../../src/worlds/vk-rpc/server/proxy.js';
import { Store } from '../../../src/worlds/vk-rpc/server/store.js';

function connection() {
  const client = { whenGone: (run) => (client.leave = run) };
  return client;
}

/** How many of so many new keys the store takes. */
function fill(store, client, stem, count) {
  const keys = Array.from({ length: count }, (_, n) => `${stem}${n}`);
  return keys.filter((key) => store.set(key, 'x', client)).length;
}

test('a hog that keeps coming back loses its own keys, and nobody else’s', () => {
  const [store, ann] = [new Store({ now: () => 0 }), connection()];
  store.set('mine', 'kept', ann);
  ann.leave();
  const taken = ['a', 'b', 'c'].map((stem) => {
    const hog = connection();
    const count = fill(store, hog, stem, 5001);
    hog.leave();
    return count;
  });
  expect(taken).toEqual([5000, 5000, 5000]);
  expect(fill(store, connection(), 'new', 100)).toBe(100);
  expect([store.get('mine').value, store.get('a0').version]).toEqual(['kept', 0]);
});

test('a connection that stays can overwrite at once, and add again after five minutes', () => {
  let nowMs = 0;
  const [store, client] = [new Store({ now: () => nowMs }), connection()];
  fill(store, client, 'a', 5000);
  expect([fill(store, client, 'a', 1), fill(store, client, 'b', 1)]).toEqual([1, 0]);
  nowMs = 300_001;
  expect(fill(store, client, 'b', 10)).toBe(10);
});

test.each([
  [4, 2500],
  [2 ** 23, 2],
])('behind a proxy, a hog with requests of %i bytes leaves room for others', (size, share) => {
  const service = proxy([{ call: () => ({ outcome$: NEVER }), cancel: () => undefined }]);
  const [hog, request] = [connection(), { body: Buffer.alloc(size) }];
  const open = Array.from({ length: share }, () => service(request, hog).answer$.subscribe());
  expect(service(request, hog).code).toBe(-3029);
  expect(service(request, connection()).longPoll).toBe(false);
  open[0].unsubscribe();
  expect(service(request, hog).longPoll).toBe(false);
});

test('large messages leave room for small ones', () => {
  const memory = new Memory(2 ** 26);
  const taken = [2 ** 24, 2 ** 24, 2 ** 24, 2 ** 24, 65_536].map((size) => memory.reserve(size));
  expect(taken).toEqual([true, true, true, false, true]);
});

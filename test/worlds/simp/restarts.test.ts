import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/simp/index.js';
import { sleep } from '../../../src/worlds/checking/script.js';
import { TestClient } from '../../../src/worlds/simp/checks/client.js';
import { encode } from '../../../src/worlds/simp/codec.js';
import { converse, simulate } from '../../support/runs.js';
import { notes } from '../engines/link-worlds.js';

const script = (run) =>
  converse(worldModule, function* (context) {
    const [first, second] = [yield* context.openPort(), yield* context.openPort()];
    yield* run(new TestClient(first), new TestClient(second));
  });

function* echoed(client, sequence, text) {
  client.send('chat', sequence, text);
  yield* client.read('ack', sequence, 10);
  return (yield* client.read('chat', sequence, 10)).text;
}

test('a partner that restarts on its port is answered at once, and both count from 0', () =>
  script(function* (al) {
    yield* al.open();
    expect(yield* echoed(al, 0, 'before')).toBe('You said: before');
    yield* sleep(50);
    al.send('syn', 0);
    yield* al.read('synAck', 0, 10);
    al.send('ack', 0);
    expect(yield* echoed(al, 0, 'after')).toBe('You said: after');
  }));

test('what was said to a partner while it was down reaches it, and no other user', () =>
  script(function* (al) {
    yield* al.open();
    al.acknowledges = false;
    yield* echoed(al, 0, 'before');
    yield* al.open();
    expect((yield* al.read('chat', 0, 10)).text).toBe('You said: before');
    al.port.send(encode({ type: 'syn', sequence: 0, user: 'eve', text: '' }));
    yield* al.read('synAck', 0, 10);
    al.send('ack', 0);
    expect(yield* al.tryRead('chat', 6000)).toBeUndefined();
  }));

test('a partner that restarts on another port gets in after four time-outs', () =>
  script(function* (before, after) {
    yield* before.open();
    after.send('syn', 0);
    yield* after.read('err');
    yield* sleep(20_000);
    yield* after.open();
    expect(yield* echoed(after, 0, 'after')).toBe('You said: after');
  }));

test('a namesake cannot end the chat of a partner that answers', () =>
  script(function* (al, eve) {
    yield* al.open();
    eve.send('syn', 0);
    al.send('ack', (yield* al.read('synAck')).sequence);
    yield* sleep(60_000);
    expect(yield* echoed(al, 0, 'still here')).toBe('You said: still here');
  }));

test('every message reaches a server that restarts in mid-chat', async () => {
  const faults = [{ at: '1s', crash: 'server', for: '100ms' }];
  const run = await simulate(worldModule, { bots: [{ bot: 'caller' }], faults });
  const told = notes(run, 'told').filter(({ host }) => host === 'server');
  expect(told.map(({ text }) => text.slice(-3))).toEqual(['(1)', '(2)', '(3)', '(4)']);
  expect(run.violations).toEqual([]);
});

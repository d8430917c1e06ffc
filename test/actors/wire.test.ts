import { ignoreElements, map, mergeMap } from 'rxjs';
import { expect, test } from 'vitest';
import { emit, setup } from 'xstate';
import { listen, wire } from '../../src/actors/callbacks.js';
import { RAW } from '../../src/lab/raw.js';
import { sleep } from '../../src/worlds/checking/script.js';
import { checkInMemory } from '../support/checks.js';
import { converse, withServer } from '../support/runs.js';

const echo = setup({}).createMachine({
  id: 'echo',
  on: {
    text: { actions: emit(({ event }) => ({ type: 'send', message: event })) },
    boom: { actions: () => JSON.parse('!') },
  },
});
const codec = {
  decode: map((bytes) => ({ type: bytes.length === 4 ? 'boom' : 'text', bytes })),
  encode: ({ bytes }) => bytes,
};

function echoing(wiring) {
  const start = (host, { address }) =>
    listen(host, address, (connection) => wire(host, connection, echo, { codec, ...wiring }));
  return withServer({ ...RAW, world: { ...RAW.world, port: 7 } }, { start });
}

test('a machine that throws ends its own connection alone, and is reported', async () => {
  function* run(context) {
    const [bystander, culprit] = [yield* context.connect(), yield* context.connect()];
    culprit.send('boom');
    yield* culprit.expectClose();
    bystander.send('hello');
    yield* bystander.expect('hello');
  }
  const { world, bots } = echoing();
  const results = await checkInMemory({
    world: { ...world, checks: async () => [{ id: 'test', run }] },
    bots,
  });
  expect(results).toMatchObject([{ status: 'failed', got: expect.stringMatching(/^it threw /) }]);
  expect(results[0].transcript.join('\n')).toMatch(
    /#2 {2}the server closed[^]*#1 {2}received "hello"/,
  );
});

test('a peer that never reads is cut off at the send limit, once', async () => {
  let ended = 0;
  await converse(echoing({ onEnd: () => ended++ }), function* (context) {
    const connection = yield* context.connect();
    connection.socket.pause();
    for (const due of [0, 0, 1]) {
      connection.send(Buffer.alloc(600_000));
      yield* sleep(10);
      expect(ended).toBe(due);
    }
  });
});

test('a client may be 20,000 messages ahead, and no more', async () => {
  const decode = mergeMap((bytes) => Array(bytes.length).fill({ type: 'ignored' }));
  await converse(echoing({ codec: { decode } }), function* (context) {
    const connection = yield* context.connect();
    connection.send(Buffer.alloc(20_001));
    yield* connection.expectSilence(100);
    connection.send(Buffer.alloc(200));
    yield* connection.expectClose();
  });
});

test('a message may trickle in for two minutes, and no longer', async () => {
  await converse(echoing({ codec: { decode: ignoreElements() } }), function* (context) {
    const connection = yield* context.connect();
    yield* connection.trickle('x'.repeat(12), 10_000);
    yield* connection.expectSilence(11_000);
    connection.send('x');
    yield* connection.expectClose();
  });
});

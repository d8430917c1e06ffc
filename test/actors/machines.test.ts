import { map, Subject, throwError } from 'rxjs';
import { expect, test } from 'vitest';
import { assign, createMachine, emit } from 'xstate';
import { Demultiplexer } from '../../src/actors/demultiplexer.js';
import { blame, log, note } from '../../src/actors/effects.js';
import { EventQueue } from '../../src/actors/event-queue.js';
import { Host } from '../../src/actors/host.js';
import { NetworkError } from '../../src/actors/network.js';
import { catchRefusal, ofType, silence } from '../../src/actors/operators.js';

/** A host with no network, on which `program` has run until nothing is left to do. */
function hosting(program) {
  const clock = new EventQueue();
  const entries = [];
  const net = { shutDown() {} };
  const host = new Host('lab', { clock, net, journal: (entry) => entries.push(entry) });
  host.guard(() => program(host));
  clock.runUntil(60_000);
  return { host, of: (wanted) => entries.filter(({ type }) => type === wanted) };
}

/** Answers each ball with the next, and is done at the third. */
const player = createMachine({
  context: { last: 0 },
  output: ({ context }) => context.last,
  initial: 'playing',
  states: {
    playing: {
      always: { guard: ({ context }) => context.last >= 3, target: 'done' },
      on: {
        ball: {
          actions: [
            assign({ last: ({ event }) => event.n }),
            emit(({ event }) => ({ type: 'ball', n: event.n + 1 })),
            note(({ event }) => ({ type: 'played', n: event.n })),
          ],
        },
      },
    },
    done: { type: 'final' },
  },
});

test('an event waits until the one that caused it has had all its effects', () => {
  const outputs = [];
  const { of, host } = hosting((host) => {
    const [a, b] = ['a', 'b'].map((name) => host.run(player, { name }));
    a.receive(b.emitted$.pipe(ofType('ball')), new Subject());
    b.receive(a.emitted$.pipe(ofType('ball')));
    for (const { done$ } of [a, b]) host.subscribe(done$, (output) => outputs.push(output));
    const serve$ = new Subject();
    a.receive(serve$);
    serve$.next({ type: 'ball', n: 1 });
  });
  expect(of('note').map(({ note }) => note.n)).toEqual([1, 2, 3, 4]);
  expect(of('event').map(({ actor }) => actor)).toEqual(['a', 'b', 'a', 'b']);
  expect([outputs, host.actors.size]).toEqual([[3, 4], 0]);
});

test('a machine starts after its streams are connected, and its reports are journalled', () => {
  const greeter = createMachine({ entry: [emit({ type: 'hello' }), blame('be kind'), log('up')] });
  const heard = [];
  const { of } = hosting((host) => {
    const running = host.run(greeter, { name: 'greeter', peer: 'bob' });
    host.subscribe(running.emitted$, ({ type }) => heard.push(type));
  });
  expect(heard).toEqual(['hello', 'blame', 'log']);
  expect(of('blame')).toMatchObject([{ peer: 'bob', rule: 'be kind' }]);
  expect(of('log')).toMatchObject([{ text: 'up' }]);
});

test('a machine that is stopped hears what waits for it, has no output, and lets go of its inputs', () => {
  const [ball$, stop$, seen] = [new Subject(), new Subject(), []];
  const { of } = hosting((host) => {
    const running = host.run(player, { name: 'a' }).receive(ball$).stopOn(stop$);
    host.subscribe(running.done$, () => seen.push('done'));
    host.subscribe(running.ended$, () => seen.push('ended'));
    ball$.next({ type: 'ball', n: 1 });
    stop$.next();
    ball$.next({ type: 'ball', n: 2 });
  });
  expect(of('note').map(({ note }) => note.n)).toEqual([1]);
  expect([seen, ball$.observed]).toEqual([['ended'], false]);
});

test('an error in an input ends that machine alone', () => {
  const { of, host } = hosting((host) => {
    host.run(player, { name: 'a' }).receive(throwError(() => new Error('no ball')));
    host.run(player, { name: 'b' });
  });
  expect(of('error')).toMatchObject([{ text: 'a: no ball' }]);
  expect([...host.actors.values()]).toEqual(['b']);
});

test('a refusal finishes the program unless it is caught, and any other error is a bug', () => {
  const refused$ = throwError(() => new NetworkError('refused'));
  const caught = [];
  const { of } = hosting((host) => {
    host.subscribe(refused$, () => {});
    host.subscribe(refused$.pipe(catchRefusal((reason) => reason)), (text) => caught.push(text));
    host.subscribe(throwError(() => new Error('bug')).pipe(catchRefusal(String)), () => {});
  });
  expect(caught).toEqual(['refused']);
  expect(of('finish')).toMatchObject([{ verdict: { ok: false, text: 'refused' } }]);
  expect(of('error')).toMatchObject([{ text: 'lab: bug' }]);
});

test('work that makes more work for ever is reported', () => {
  const { of } = hosting((host) => {
    const again = () => host.enqueue(again);
    again();
  });
  expect(of('error')).toMatchObject([{ text: expect.stringContaining('over 1000000 turns') }]);
});

test('silence is told once for each gap, counted from the last value', () => {
  const times = [];
  hosting((host) => {
    const value$ = new Subject();
    const silence$ = value$.pipe(
      silence(1000, host.clock),
      map(() => host.clock.now()),
    );
    host.subscribe(silence$, (nowMs) => times.push(nowMs));
    for (const atMs of [400, 1399, 5000]) host.clock.after(atMs, () => value$.next());
  });
  expect(times).toEqual([2399, 6000]);
});

test('a key belongs to its latest subscriber, for as long as that listens', () => {
  const demultiplexer = new Demultiplexer();
  const got = [];
  const [first, second] = ['first', 'second'].map((name) =>
    demultiplexer.channel('key').subscribe((value) => got.push([name, value])),
  );
  first.unsubscribe();
  expect([demultiplexer.send('key', 1), demultiplexer.send('other', 2)]).toEqual([true, false]);
  second.unsubscribe();
  expect([got, demultiplexer.size]).toEqual([[['second', 1]], 0]);
});

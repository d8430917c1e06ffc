import { Subject } from 'rxjs';
import { expect, test } from 'vitest';
import { EventQueue } from '../../../src/actors/event-queue.js';
import { Host } from '../../../src/actors/host.js';
import { Receiver } from '../../../src/worlds/engines/stop-and-wait/receiver.js';
import { senderOf } from '../../../src/worlds/engines/stop-and-wait/sender.js';

/** Each method gives the sender one event, and reads the answer from what it emits. */
function bench() {
  const clock = new EventQueue();
  const host = new Host('a', { clock, journal: () => undefined });
  const event$ = new Subject();
  const input = { space: 2, resendMs: 100, tries: 3, queueLimit: 3 };
  const running = host.run(senderOf(), { name: 'sender', input }).receive(event$);
  const log = [];
  const emitted = new Set();
  const textsOf = (packets) => packets.map(({ text }) => text);
  running.emitted$.subscribe(({ type, message, packet, packets }) => {
    emitted.add(type);
    if (type === 'send') log.push(`${clock.now()} ${message.text}${message.sequence}`);
    if (type === 'delivered') log.push(`delivered ${packet.text}`);
    if (type === 'gaveUp') log.push(`gave up ${textsOf(packets).join('')}`);
  });
  const tell = (event) => (emitted.clear(), event$.next(event), emitted);
  const sender = {
    offer: (text, sequence) =>
      !tell({ type: 'offer', packet: { text, ...(sequence && { sequence }) } }).has('overflowed'),
    acknowledge: (sequence) => tell({ type: 'ack', sequence }).has('delivered'),
    reject: (sequence) => tell({ type: 'nak', sequence }),
    hold: () => tell({ type: 'hold' }),
    resume: () => tell({ type: 'resume' }),
    stop: () => (running.stop(), textsOf(running.snapshot.context.queue)),
  };
  return { clock, log, sender };
}

test('one packet is in flight, and only its own number acknowledges it', () => {
  const { log, sender } = bench();
  expect([...'abcd'].map((packet) => sender.offer(packet))).toEqual([true, true, true, false]);
  expect([1, 0, 0, 1].map((n) => sender.acknowledge(n))).toEqual([false, true, false, true]);
  expect(log).toEqual(['0 a0', '0 b1', 'delivered a', '0 c0', 'delivered b']);
});

test('a packet is resent until its tries run out, and the queue then works again', () => {
  const { clock, log, sender } = bench();
  sender.offer('a');
  sender.offer('b');
  clock.runUntil(1000);
  sender.offer('c', 1);
  expect(log).toEqual(['0 a0', '100 a0', '200 a0', 'gave up ab', '1000 c1']);
});

test('rejections bring a packet again at once, but no more often than its tries', () => {
  const { log, sender } = bench();
  sender.offer('a');
  for (const sequence of [1, 0, 0, 0, 0]) sender.reject(sequence);
  expect(log).toEqual(['0 a0', '0 a0', '0 a0']);
});

test('a held sender is silent, and resumes where it was', () => {
  const { clock, log, sender } = bench();
  sender.offer('a');
  sender.hold();
  sender.offer('b');
  clock.runUntil(1000);
  sender.resume();
  expect(sender.stop()).toEqual(['a', 'b']);
  clock.runUntil(2000);
  expect(log).toEqual(['0 a0', '1000 a0']);
});

test.each([
  [2, [0, 0, 1, 1, 0], [0, 1, 0]],
  [1024, [1022, 1023, 1022, 0, 1023, 5], [1022, 1023, 0, 5]],
])('in a space of %i, of %j the receiver admits %j', (space, arriving, admitted) => {
  const receiver = new Receiver(space);
  expect(arriving.filter((sequence) => receiver.admit(sequence))).toEqual(admitted);
});

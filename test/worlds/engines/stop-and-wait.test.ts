import { expect, test } from 'vitest';
import { EventQueue } from '../../../src/actors/event-queue.js';
import { Host } from '../../../src/actors/host.js';
import { Receiver } from '../../../src/worlds/engines/stop-and-wait/receiver.js';
import { Sender } from '../../../src/worlds/engines/stop-and-wait/sender.js';

function bench(terms = {}) {
  const clock = new EventQueue();
  const log = [];
  const sender = new Sender(
    new Host('a', { clock, journal: () => undefined }),
    { space: 2, resendMs: 100, tries: 3, queueLimit: 3, ...terms },
    {
      name: 'line',
      transmit: (packet, sequence) => log.push(`${clock.now()} ${packet}${sequence}`),
      delivered: (packet) => log.push(`delivered ${packet}`),
      gaveUp: (packets) => log.push(`gave up ${packets.join('')}`),
    },
  );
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

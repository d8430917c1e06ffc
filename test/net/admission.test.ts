import { EventEmitter } from 'node:events';
import { expect, test } from 'vitest';
import { Admission } from '../../src/net/sockets/admission.js';

/** Each arrival is an address and a number, with `?` if it never speaks. */
function fates(limit, arrivals) {
  const [admission, fate] = [new Admission(limit), []];
  for (const name of arrivals.split(' ')) {
    const socket = Object.assign(new EventEmitter(), {
      remoteAddress: name[0],
      bytesRead: name.endsWith('?') ? 0 : 1,
      destroy: () => (fate.push(`${name} evicted`), socket.emit('close')),
    });
    if (!admission.admit(socket)) fate.push(`${name} refused`);
  }
  return fate;
}

test.each([
  ['a1 a2 a3 a4', ['a4 refused']],
  ['a1 a2 a3 b1 b2', ['a3 evicted', 'b2 refused']],
  ['a1 a2? a3? a4 a5 a6', ['a2? evicted', 'a3? evicted', 'a6 refused']],
  ['a1? b1 b2 b3', ['b3 refused']],
])('a listener with three places, and %s', (arrivals, expected) => {
  expect(fates(3, arrivals)).toEqual(expected);
});

import { expect, onTestFinished, test } from 'vitest';
import { scratch } from '../support/processes.js';
import { atTerminal } from '../support/terminal.js';

test('on a terminal the console of serve takes the lines of play, and Ctrl-C ends it', async () => {
  const server = atTerminal(['serve', 'udp-p2p', '--port', '0'], scratch());
  onTestFinished(server.kill);
  await server.sees('listening on');
  server.type('/first');
  await server.sees('there is no command /first');
  server.type(`/${'漢'.repeat(2000)}end`);
  expect((await server.sees('there is no command /(漢+)end'))[1]).toHaveLength(2000);
  server.type('x'.repeat(16_385));
  await server.sees('not sent: a line has at most 16384 characters');
  server.type('\x03');
  expect(await server.done).toBe(0);
}, 120_000);

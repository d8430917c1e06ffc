import { expect, test } from 'vitest';
import { Transcript } from '../../../src/lab/check/transcript.js';

test.each([
  [15, 15, '    0 ms  sent     "0"'],
  [18, 18, '    0 ms  sent     "0"'],
  [19, 15, '(5 earlier lines)'],
])('a transcript of %i rows has %i lines, and begins with %s', (rows, length, first) => {
  const transcript = new Transcript({ transport: 'tcp', worldModule: {} });
  for (let n = 0; n < rows; n++) transcript.add(10 * n, '', 'sent', Buffer.from(String(n)));
  const lines = transcript.toLines();
  expect([lines.length, lines[0]]).toEqual([length, first]);
});

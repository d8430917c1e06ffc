import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/mars-udp/index.js';
import { clientChecked, failedIn } from '../../support/checks.js';

const STATION = 'test/worlds/mars-udp/stand-ins/station.mjs';
const checked = (words, options?) => clientChecked(worldModule, `${STATION} ${words}`, options);

test.each([
  ['download', 'upload'],
  ['upload', 'download'],
])(
  'a sound station that %ss passes every check, and skips those of one that %ss',
  async (task, other) => {
    const results = await checked(`${task} none 5000`);
    const rest = results.filter(({ status }) => status !== 'passed');
    expect(rest).toMatchObject([
      ...(task === 'upload' ? [{ id: 'transfer/wrap', status: 'skipped' }] : []),
      ...results
        .filter(({ id }) => id.startsWith(other))
        .map(({ id }) => ({
          id,
          reason: `it is for a client that ${other}s, and this one ${task}s`,
        })),
    ]);
  },
);

test('an upload is held to the firmware that is named, and may wrap', async () => {
  const firmware = (text) => ({
    only: ['transfer/wrap'],
    settings: {
      firmware: { name: 'f.bin', base64: Buffer.alloc(66_000, text).toString('base64') },
    },
  });
  expect(await checked('upload none 66000', firmware('firmware'))).toMatchObject([
    { status: 'passed' },
  ]);
  expect(await checked('upload none 66000', firmware('other'))).toMatchObject([
    { got: '66000 other bytes' },
  ]);
});

test.each([
  ['download calls-for-ever', 'syn/limit'],
  ['download signed-id', 'syn/high-id'],
  ['download one-syn', 'syn/duplicate'],
  ['download any-rst', 'syn/second-connection'],
  ['download wants-syn-first', 'download/early-data'],
  ['download forgets-early', 'download/out-of-order'],
  ['download no-wrap', 'transfer/wrap'],
  ['download stores-copies', 'download/file'],
  ['download fin-ack-0', 'download/fin'],
  ['download fin-with-data', 'invalid/fin-with-data'],
  ['download keeps-quiet', 'rst/ends'],
  ['upload nine-packets', 'upload/window'],
  ['upload resends-at-each-ack', 'upload/slides'],
  ['upload resends-one', 'upload/timeout'],
  ['upload no-triple-ack', 'upload/triple-ack'],
  ['upload goes-back', 'upload/stale-ack'],
  ['upload early-fin', 'upload/lost-acks'],
  ['upload fin-for-ever', 'upload/fin-unanswered'],
])('a station with the bug "%s" fails %s', async (words, id) => {
  expect(failedIn(await checked(words, { only: [id] }))).toEqual([id]);
});

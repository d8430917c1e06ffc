import type { Reply } from '../codec.js';
import { fotoOf, GAP_MS, loggedIn } from './client.js';

const LONG_MS = 10_000;
const EVERY_BYTE = String.fromCharCode(...Array(256).keys());
const SOUND = fotoOf('ABCDEFGH');

type Exchange = [id: string, rule: string, () => string, ...Reply[]];

function wrongSum(id: string, rule: string, sum: number): Exchange {
  return [`checksum/${id}`, rule, () => fotoOf('ABCDEFGH', sum), 'badChecksum'];
}

/** Messages that keep the connection. They are made only when their check runs. */
const ANSWERED: Exchange[] = [
  ['info/plain', 'An INFO gets 202', () => 'INFO pressure sensor failed\r\n', 'ok'],
  ['info/empty', 'The text of an INFO may be empty', () => 'INFO \r\n', 'ok'],
  ['info/any-byte', 'An INFO may hold any byte', () => `INFO ${EVERY_BYTE}\r\n`, 'ok'],
  ['info/lone-breaks', 'Only CR LF ends an INFO', () => 'INFO a\nb\rc\n\rd\r\r\n', 'ok'],
  ['info/long', 'An INFO has no limit: 1 MB passes', () => `INFO ${'i'.repeat(1e6)}\r\n`, 'ok'],
  ['foto/example', 'The photo of the spec gets 202', () => 'FOTO 8 ABCDEFGH\0\0\x02\x24', 'ok'],
  ['foto/one-byte', 'A photo may be one byte long', () => fotoOf('x'), 'ok'],
  ['foto/any-byte', 'A photo’s bytes count as unsigned', () => fotoOf(EVERY_BYTE), 'ok'],
  ['foto/zeros', 'A photo of NULs has the checksum 0', () => fotoOf('\0\0\0'), 'ok'],
  ['foto/like-text', 'Only its length ends a photo', () => fotoOf(' 1 \r\nINFO x\r\n'), 'ok'],
  ['foto/long', 'A photo has no limit: 1 MB passes', () => fotoOf('\xfe'.repeat(1e6)), 'ok'],
  ['checksum/cr-lf', 'A checksum may hold CR LF', () => fotoOf(`${'\xff'.repeat(13)}\x17`), 'ok'],
  wrongSum('wrong', 'A wrong checksum gets 300 and nothing else, and the connection stays', 549),
  wrongSum('byte-order', 'A checksum is big-endian', 0x24020000),
  wrongSum('high-byte', 'All four bytes of a checksum count', 0x80000224),
  [
    'checksum/afresh',
    'Each photo has a sum of its own, also after a 300',
    () => SOUND + fotoOf('xyz', 1) + SOUND,
    'ok',
    'badChecksum',
    'ok',
  ],
];

/** Each ends at the byte that breaks it, so a server that waits for more fails. */
const GARBLED: [id: string, what: string, text: string][] = [
  ['first-byte', 'A first byte other than I or F', 'X'],
  ['lower-case', 'A keyword in lower case', 'i'],
  ['empty-line', 'An empty line', '\r'],
  ['info-misspelt', 'A misspelt INFO', 'INX'],
  ['info-no-space', 'INFO without its space', 'INFOb'],
  ['info-bare', 'INFO with only a line end', 'INFO\r'],
  ['mixed-keyword', 'A mixture of the two keywords', 'IO'],
  ['foto-misspelt', 'A misspelt FOTO', 'FOTX'],
  ['foto-no-space', 'FOTO without its space', 'FOTO8'],
  ['length-missing', 'A FOTO without a length', 'FOTO  '],
  ['length-letter', 'A length that is no number', 'FOTO x'],
  ['length-suffix', 'A letter after the length', 'FOTO 8x'],
  ['length-zero', 'A length of 0', 'FOTO 0 '],
  ['length-minus', 'A negative length', 'FOTO -'],
  ['length-plus', 'A length with a sign', 'FOTO +'],
];

export const messageChecks = [
  ...ANSWERED.map(([id, rule, bytes, ...replies]) => ({
    ...loggedIn(id, rule, function* (client) {
      yield* client.ask(bytes(), replies, id.endsWith('/long') ? LONG_MS : undefined);
      yield* client.expectInStep();
    }),
    heavy: id.endsWith('/long'),
  })),
  ...GARBLED.map(([id, what, text]) =>
    loggedIn(`syntax/${id}`, `${what} gets 501 at once, and a close`, (client) =>
      client.ask(text, ['syntaxError']),
    ),
  ),
  loggedIn('syntax/line-end-after-photo', 'No CR LF follows a photo: it gets 501', (client) =>
    client.ask(`${SOUND}\r\n`, ['ok', 'syntaxError']),
  ),
  loggedIn(
    'foto/huge-length',
    'A length has no limit, and does not wrap at 32 bits',
    function* ({ connection }) {
      connection.send(SOUND.replace('8', String(2 ** 32 + 8)));
      yield* connection.expectSilence(25 * GAP_MS);
    },
  ),
];

import { execFileSync } from 'node:child_process';
import { mkdirSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { printable, quoted } from '../../src/actors/printable.js';
import { describeValue } from '../../src/lab/describe.js';
import { claimName } from '../../src/lab/name-lock.js';
import { readTypedFile } from '../../src/lab/typed-file.js';
import { fromAscii, toAscii } from '../../src/worlds/engines/console/ascii.js';
import { chatConsole } from '../../src/worlds/engines/console/commands.js';
import { splitText } from '../../src/worlds/engines/console/text.js';
import { Transfers } from '../../src/worlds/engines/console/transfers.js';
import { scratch } from '../support/processes.js';

afterEach(() => vi.unstubAllEnvs());

test.each([
  ['all right then', 'said all right then'],
  ['tell me more', 'said tell me more'],
  ['quit', 'said quit'],
  ['//etc is a folder', 'said /etc is a folder'],
  ['/TELL bob  so  it is', 'told bob so  it is'],
  ['/tell bob', 'usage: /tell USER TEXT'],
  ['/dcc send bob my photo.png', 'sent my photo.png'],
  ['/dcc get bob', 'usage: /dcc send NICK PATH'],
  ['/help', '/say TEXT  /tell USER TEXT  /dcc send NICK PATH  /help  /quit'],
  ['/etc', 'there is no command /etc: /help lists them, and // says a line that begins with /'],
])('the line %j', (line, answer) => {
  const { command } = chatConsole({
    'say TEXT': (text) => `said ${text}`,
    'tell USER TEXT': (user, text) => `told ${user} ${text}`,
    'dcc send NICK PATH': (_, path) => `sent ${path}`,
  });
  expect(command(line)).toBe(answer);
});

test.each([
  ['привет', 5, ['пр', 'ив', 'ет']],
  ['one two three', 10, ['one two ', 'three']],
  ['ab👩‍👩‍👧c', 18, ['ab', '👩‍👩‍👧', 'c']],
  ['abe\u0301', 4, ['ab', 'e\u0301']],
  ['e\u0301\u0301', 3, ['e\u0301', '\u0301']],
  ['世界', 1, ['世', '界']],
])('%j is split into pieces of %i bytes', (text, max, pieces) => {
  expect(splitText(text, max)).toEqual(pieces);
});

test.each([
  ['да 🙂', '\\u0434\\u0430 \\ud83d\\ude42'],
  ['C:\\users \\u0434', 'C:\\users \\u005cu0434'],
])('%j crosses a protocol of ASCII', (text, wire) => {
  expect([toAscii(text), fromAscii(wire)]).toEqual([wire, text]);
});

test('text in any script is shown as text, and other bytes as bytes', () => {
  expect(quoted(Buffer.from('привет\n'))).toBe('"привет\\n"');
  expect(quoted('привет', 5)).toBe('"пр"… (12 bytes)');
  expect(quoted(Buffer.from('п\u202e'))).toBe('"\\xd0\\xbf\\xe2\\x80\\xae"');
  expect(printable('می\u200cروم a\u200db')).toBe('می\u200cروم a\\u{200d}b');
  expect(describeValue({ user: 'ada', password: 'sesame' })).toBe('{user:ada password:…}');
});

describe('a typed path', () => {
  const folder = scratch();
  writeFileSync(join(folder, "ada's фото.png"), 'png');
  writeFileSync(join(folder, 'huge'), '');
  truncateSync(join(folder, 'huge'), 2 ** 26 + 1);
  mkdirSync(join(folder, 'album'));
  execFileSync('mkfifo', [join(folder, 'pipe')]);

  test.each([
    "~/ada's фото.png",
    `"~/ada's фото.png"`,
    "~/ada\\'s\\ фото.png",
    "~/'ada'\\''s фото.png'",
  ])('%s names the file', (path) => {
    vi.stubEnv('HOME', folder);
    expect(readTypedFile(path)).toEqual({ name: "ada's фото.png", bytes: Buffer.from('png') });
  });

  test.each([
    ['missing', 'cannot read %: no such file or folder'],
    ['album', 'cannot send %: it is a folder'],
    ['pipe', 'cannot send %: it is a pipe or a device, and no file'],
    ['huge', '% is larger than 64 MiB'],
  ])('%s is refused', (name, reason) => {
    const path = relative('.', join(folder, name));
    expect(readTypedFile(path)).toBe(reason.replace('%', path));
  });
});

test('a transfer is a bar, and at a console without a screen a line every two seconds', () => {
  let nowMs = 0;
  const logged = [];
  const transfers = new Transfers({ now: () => nowMs }, (line) => logged.push(line));
  for (; nowMs <= 3000; nowMs += 1000) transfers.update('a.png to bob', nowMs / 10, 400);
  expect(logged).toEqual(['a.png to bob: 50% of 400 bytes']);
  expect(transfers.panels()[0].bars).toEqual([
    { label: 'a.png to bob', value: 300, max: 400, text: '75%' },
  ]);
  transfers.end('a.png to bob');
  expect(transfers.panels()).toEqual([]);
});

test('a name on this machine is held while its process lives', () => {
  const folder = scratch();
  vi.stubEnv('TMPDIR', folder);
  symlinkSync(String(2 ** 31 - 1), join(folder, 'botworlds-crp-1-ada.lock'));
  const names = ['crp-1', 'crp-1', 'crp-2'].map((scope) => claimName('ada', scope));
  expect(names).toEqual(['ada', 'ada2', 'ada']);
});

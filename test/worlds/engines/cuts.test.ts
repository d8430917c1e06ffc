import { expect, test } from 'vitest';
import { format, messageOf } from '../../../src/worlds/crp/codec/index.js';
import { reader } from '../../../src/worlds/crp/invariants/reader.js';
import { cutOctets } from '../../../src/worlds/engines/console/text.js';
import { octets } from '../../../src/worlds/engines/rooms/codec/text.js';
import { ChatView } from '../../../src/worlds/engines/rooms/view/chat-view.js';
import { fromWire } from '../../../src/worlds/irc/codec/index.js';
import { login } from '../../../src/worlds/rooms-binary/codec/protocol.js';
import { linesOf } from '../../../src/worlds/rooms-text/codec/files.js';

test.each([
  [octets('aпр'), 4, octets('aп')],
  [octets('漢漢'), 5, octets('漢')],
  [octets('a🙂'), 4, 'a'],
  [octets('🙂a'), 4, octets('🙂')],
  ['caf\xe9 noir', 4, 'caf\xe9'],
  ['\xb0\xb0\xb0\xb0\xb0', 4, '\xb0\xb0\xb0\xb0'],
])('%j is cut to %i bytes', (bytes, max, kept) => {
  expect(cutOctets(bytes, max)).toBe(kept);
});

test('a value in crp is cut between characters, and its invariants take either cut', () => {
  const frameOf = (target) => format.encode(messageOf('INVT', { source: 'alice', target }));
  const [long, kept] = [octets('漢'.repeat(30)), octets('漢'.repeat(21))];
  expect(format.parseRequest(frameOf(long)).target).toBe(kept);
  const read = [long, long.slice(0, 64), kept].map(
    (each) => reader.reply(frameOf(each).toString('latin1')).target,
  );
  expect(read).toEqual([kept, kept, kept]);
});

test('names in rooms-binary and rooms-text are cut between characters', () => {
  expect(login('библиотека').user).toBe(octets('библиот'));
  const [line] = linesOf('bob', { name: `${'漢'.repeat(30)}.c`, bytes: Buffer.alloc(1) });
  expect(line.params[1]).toBe(octets(`${'漢'.repeat(20)}.c`));
});

test('what another IRC server has cut inside a character is still shown as text', () => {
  expect([octets('привет').slice(0, 5), 'caf\xe9'].map(fromWire)).toEqual(['пр\ufffd', 'café']);
});

test('a user is shown all of a long text', () => {
  const view = new ChatView('user');
  view.post('you', { type: 'told', from: 'bob', room: 'tea', text: 'я'.repeat(2000) });
  expect(view.scene()[0].lines.map(({ text }) => text.length)).toEqual([906, 906, 206]);
});

import { describe, expect, test } from 'vitest';
import { nickname } from '../../../src/bots/engines/small-talk.js';
import { readUtf, writeUtf } from '../../../src/worlds/engines/rooms/codec/java-utf.js';
import { inPieces } from '../../../src/worlds/engines/rooms/codec/text.js';
import { DeliveryModel } from '../../../src/worlds/engines/rooms/invariants/delivery-model.js';
import { Rooms } from '../../../src/worlds/engines/rooms/rooms.js';
import { ChatView } from '../../../src/worlds/engines/rooms/view/chat-view.js';

describe('rooms', () => {
  const rules = { maxRooms: 3, roomSize: 2, roomsEach: 2, lasting: false };

  test('each limit refuses, and changes nothing', () => {
    const rooms = new Rooms(rules);
    const joins = ['a1', 'a2', 'a3', 'b1', 'c1', 'c3', 'd3', 'a1'];
    expect(joins.map(([room, member]) => +rooms.join(room, member)).join('')).toBe('11010101');
    expect(rooms.names()).toEqual(['a', 'b', 'c']);
  });

  test.each([
    [false, []],
    [true, ['a']],
  ])('with lasting %s, the last member leaves %j', (lasting, names) => {
    const rooms = new Rooms({ ...rules, lasting });
    rooms.join('a', 'ann');
    expect(rooms.leaveAll('ann')).toEqual(['a']);
    expect(rooms.names()).toEqual(names);
  });
});

describe('the model of deliveries', () => {
  const message = (text) => ({ from: 'ann', room: 'tea', text });
  function broken(deliveries, before = () => {}) {
    const invariants = [];
    const model = new DeliveryModel((invariant) => invariants.push(invariant));
    for (const text of 'ab') model.expect('bob', message(text), 0);
    before(model);
    for (const text of deliveries) model.deliver('bob', message(text));
    model.checkDue(1);
    return invariants;
  }

  test.each([
    ['ab', undefined],
    ['a', 'delivered'],
    ['aab', 'once'],
    ['ba', 'in-order'],
    ['xb', 'intact'],
    ['abc', 'nobody-else'],
  ])('expecting a and b, "%s" breaks %s', (deliveries, invariant) => {
    expect(broken(deliveries)[0]).toBe(invariant);
  });

  test('what is excused may still come, or not', () => {
    expect(broken('b', (model) => model.excuse('bob'))).toEqual([]);
    expect(broken('', (model) => model.excuse('bob', 'eve'))).toEqual(['delivered']);
  });
});

test('a reporter shows a remark once, and its view stays bounded', () => {
  const view = new ChatView();
  view.post('ann', { type: 'said', room: 'tea', text: 'hi' });
  view.post('bob', { type: 'told', from: 'ann', room: 'tea', text: 'hi' });
  view.post('bob', { type: 'told', from: 'stranger', text: 'psst' });
  expect(view.scene()[0].lines.map(({ text }) => text)).toEqual(['[tea] hi', '[private] psst']);
  for (let n = 0; n < 1000; n++) view.post('ann', { type: 'said', text: 'again' });
  expect(view.scene()[0].lines).toHaveLength(200);
});

test('a nickname keeps its number', () => {
  expect(nickname('regular-12345', 10)).toBe('regul12345');
});

test('modified UTF-8 has NUL in two bytes, and each surrogate in three', () => {
  const frame = Buffer.from('000e41c080c3a9e282aceda0bdedb880', 'hex');
  expect(writeUtf('A\0é€😀')).toEqual(frame);
  expect(readUtf(frame)).toBe('A\0é€😀');
  expect(readUtf(Buffer.from('0004f09f9880', 'hex'))).toBeUndefined();
});

test('a list is cut where the budget ends', () => {
  expect(inPieces(['aa', 'bb', 'cc'], 5)).toEqual(['aa bb', 'cc']);
  expect(inPieces([], 5)).toEqual(['']);
});

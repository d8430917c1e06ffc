import fc from 'fast-check';
import { expect, test } from 'vitest';
import { HEADINGS } from '../../../src/worlds/engines/compass.js';
import { describe } from '../../../src/worlds/robot-world/view/describe.js';
import { clientCodec, serverCodec } from '../../../src/worlds/robot-world/codec/index.js';
import { STATUSES, THINGS } from '../../../src/worlds/robot-world/codec/messages.js';
import { parseRequest } from '../../../src/worlds/robot-world/codec/requests.js';
import { parseResponse } from '../../../src/worlds/robot-world/codec/responses.js';
import { beam } from '../../../src/worlds/robot-world/view/drawing.js';
import { BLANK_MEMORY, learn } from '../../../src/worlds/robot-world/view/memory.js';
import '../../support/seeded.js';
import { cuts, decodeAll, pieces } from '../../support/streams.js';

const { constantFrom: oneOf, record, nat } = fc;
const name = fc.string({ unit: 'grapheme', minLength: 1 }).filter((text) => text.trim());
const request = fc.oneof(
  record({ robot: name, type: oneOf('launch'), kind: name, shields: nat(), shots: nat() }),
  record({ robot: name, type: oneOf('forward', 'back'), steps: nat() }),
  record({ robot: name, type: oneOf('turn'), side: oneOf('left', 'right') }),
  record({ robot: name, type: oneOf('look', 'state', 'fire', 'repair', 'reload', 'mine') }),
);
const coordinate = fc.integer({ min: -500, max: 500 });
const direction = oneOf(...HEADINGS);
const position = record({ x: coordinate, y: coordinate });
const state = record({
  position,
  direction,
  shields: nat(),
  shots: nat(),
  status: oneOf(...STATUSES),
});
const objects = fc.array(record({ direction, type: oneOf(...THINGS), distance: nat(200) }), {
  maxLength: 4,
});
const data = fc.oneof(record({ position, objects }), record({ message: name, robot: name, state }));
const response = fc.oneof(
  record({ type: oneOf('ok'), data, state }),
  record({ type: oneOf('error'), message: name }),
);

test.each([
  ['requests', request, clientCodec, serverCodec],
  ['responses', response, serverCodec, clientCodec],
])('%s survive any split', (_, message, sender, receiver) => {
  fc.assert(
    fc.property(fc.array(message, { maxLength: 3 }), cuts, (messages, lengths) => {
      const bytes = Buffer.concat(messages.map(sender.encode));
      expect(decodeAll(receiver.decode, pieces(bytes, lengths))).toEqual(messages);
    }),
  );
});

test('no bytes, and no value in any field, make a parser or a memory throw', () => {
  const any = fc.jsonValue({ maxDepth: 1 });
  const loose = record({
    position: any,
    shields: any,
    message: any,
    visibility: any,
    objects: fc.oneof(any, objects),
  });
  const fields = record({
    robot: fc.oneof(name, any),
    command: oneOf('launch', 'back', 'turn', 7),
    arguments: any,
    result: any,
    data: loose,
    state: loose,
  });
  const line = fc.oneof(
    fc.uint8Array().map(Buffer.from),
    fields.map((value) => Buffer.from(JSON.stringify(value))),
  );
  fc.assert(
    fc.property(line, (bytes) => {
      const reply = parseResponse(bytes);
      if (reply.type === 'ok') learn(BLANK_MEMORY, reply);
      expect([describe(parseRequest(bytes)), describe(reply)]).not.toContain('');
    }),
  );
});

test('a shot of any length is drawn no further than the map', () => {
  expect(beam({ x: 0, y: 0 }, 'EAST', 9e15, 'good')).toHaveLength(40);
});

test.each(['["tank","5","2"]', '"tank 5 2"', '"tank, 5, 2"', '"[tank,5,2]"'])(
  'a client may write its arguments as %s',
  (written) => {
    const line = Buffer.from(`{"robot":"HAL","command":"launch","arguments":${written}}\r\n`);
    expect(parseRequest(line)).toEqual({
      type: 'launch',
      robot: 'HAL',
      kind: 'tank',
      shields: 5,
      shots: 2,
    });
  },
);

test.each(['[3,-4]', '["3","-4"]', '{"x":3,"y":-4}', '"[3, -4]"', '"(3,-4)"'])(
  'a server may write a position as %s, and leave the result out',
  (written) => {
    const line = Buffer.from(`{"state":{"position":${written},"shots":"2","status":"TODO"}}\n`);
    expect(parseResponse(line)).toEqual({
      type: 'ok',
      data: {},
      state: { position: { x: 3, y: -4 }, shots: 2 },
    });
  },
);

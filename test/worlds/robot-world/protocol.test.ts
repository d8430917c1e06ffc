import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/robot-world/index.js';
import { sleep } from '../../../src/worlds/checking/script.js';
import { LINE } from '../../../src/worlds/robot-world/codec/index.js';
import { converse } from '../../support/runs.js';

const EMPTY = { size: 11, obstacles: 0, pits: 0 };
const error = (message) => `{"result":"ERROR","data":{"message":"${message}"}}\n`;

function* client(context) {
  const connection = yield* context.connect();
  function* read() {
    return JSON.parse((yield* connection.read(LINE, 'a reply')).toString());
  }
  function* ask(robot, command, ...values) {
    connection.send(`${JSON.stringify({ robot, command, arguments: values })}\n`);
    return yield* read();
  }
  return { connection, read, ask };
}

/** HAL at [0,0], and a script that gives it orders. */
function withHal(settings, [shields, shots], script) {
  return converse(
    worldModule,
    function* (context) {
      const hal = yield* client(context);
      yield* hal.ask('HAL', 'launch', 'tank', shields, shots);
      yield* script({ ...hal, context, tell: (...words) => hal.ask('HAL', ...words) });
    },
    { ...EMPTY, ...settings },
  );
}

test('with an actionTime, actions that are sent at once take place a beat apart', () =>
  withHal({ actionTime: '500ms' }, [1, 1], function* ({ connection, read, context }) {
    const forward = '{"robot":"HAL","command":"forward","arguments":[1]}\n';
    connection.send(`${forward}nonsense\n${forward}`);
    const replies = [];
    for (let n = 0; n < 3; n++) {
      const { data } = yield* read();
      replies.push([data.message, Math.floor(context.host.clock.now() / 500)]);
    }
    expect(replies).toEqual([
      ['Done', 1],
      ['Invalid Request', 1],
      ['Done', 2],
    ]);
  }));

test('a refit is for a robot that has not acted', () =>
  withHal({ refit: true }, [1, 1], function* ({ tell }) {
    expect((yield* tell('launch', 'tank', 4, 2)).state).toMatchObject({
      position: [0, 0],
      shields: 4,
      shots: 2,
    });
    yield* tell('fire');
    expect((yield* tell('launch', 'tank', 5, 5)).data.message).toBe(
      'Too many of you in this world',
    );
  }));

/** HAL goes south and faces north, so that EVE lands on [0,0] in its line. */
function* eveAhead({ tell, context }, distance, shields = 1, shots = 1) {
  yield* tell('back', distance);
  const eve = yield* client(context);
  yield* eve.ask('EVE', 'launch', 'tank', shields, shots);
  return eve;
}

test('a launch, a move and a look, byte for byte', () =>
  converse(
    worldModule,
    function* (context) {
      const connection = yield* context.connect();
      const state = (y) =>
        `"state":{"position":[0,${y}],"direction":"NORTH","shields":5,"shots":2,"status":"NORMAL"}}\n`;
      connection.send('{"robot":"HAL","command":"launch","arguments":["tank","9","2"]}\r\n');
      yield* connection.expect(
        `{"result":"OK","data":{"position":[0,0],"visibility":10,"reload":2,"repair":5,"mine":2,"shields":5},${state(0)}`,
      );
      connection.send('{"robot":"hal","command":"forward","arguments":"1000000000000000000000"}\n');
      yield* connection.expect(`{"result":"OK","data":{"message":"At the NORTH edge"},${state(1)}`);
      connection.send('{"robot":"HAL","command":"look","arguments":[]}\n');
      yield* connection.expect(
        '{"result":"OK","data":{"objects":[{"direction":"NORTH","type":"EDGE","distance":0},' +
          '{"direction":"EAST","type":"OBSTACLE","distance":1},{"direction":"SOUTH","type":"EDGE","distance":2},' +
          `{"direction":"WEST","type":"EDGE","distance":1}]},${state(1)}`,
      );
    },
    { size: 2, obstacles: [[1, 1]], pits: 0 },
  ));

test('each bad line gets its error, and the connection stays open', () =>
  withHal({ size: 1 }, [1, 1], function* ({ connection, tell }) {
    for (const [line, message] of [
      ['', 'Invalid Request'],
      ['null', 'Invalid Request'],
      ['['.repeat(8000), 'Invalid Request'],
      ['{"robot":"","command":"look","arguments":[]}', 'Invalid Request'],
      ['{"robot":"HAL","command":"LOOK","arguments":[]}', 'Unsupported command'],
      ['{"robot":"HAL","command":"constructor","arguments":[]}', 'Unsupported command'],
      ['{"robot":"HAL","command":"look"}', 'Could not parse arguments'],
      ['{"robot":"HAL","command":"back","arguments":[-1]}', 'Could not parse arguments'],
      ['{"robot":"HAL","command":"back","arguments":[1.5]}', 'Could not parse arguments'],
      ['{"robot":"HAL","command":"back","arguments":[1e999]}', 'Could not parse arguments'],
      ...['["a",null,null]', '["a","",""]', '["a",1,1,null]'].map((values) => [
        `{"robot":"EVE","command":"launch","arguments":${values}}`,
        'Could not parse arguments',
      ]),
      ['{"robot":"HAL","command":"back","arguments":[null,1]}', 'Could not parse arguments'],
      ['{"robot":"HAL","command":"look","arguments":[null]}', 'Could not parse arguments'],
      ['{"robot":"HAL","command":"mine","arguments":[""]}', 'Robot cannot lay mines'],
      ['{"robot":"HAL","command":"mine","arguments":[]}', 'Robot cannot lay mines'],
      ['{"robot":"__proto__","command":"look","arguments":[]}', 'Robot does not exist'],
      ['{"robot":"Hal","command":"launch","arguments":["a",1,1]}', 'Too many of you in this world'],
      ['{"robot":"EVE","command":"launch","arguments":["a",1,1]}', 'No more space in this world'],
    ]) {
      connection.send(`${line}\n`);
      yield* connection.expect(error(message));
    }
    expect((yield* tell('state')).data.position).toEqual([0, 0]);
  }));

test('a launch with a kind alone gets the most that the world allows', () =>
  withHal({ shots: 4 }, [1, 1], function* ({ ask }) {
    expect((yield* ask('EVE', 'launch', 'tank')).state).toMatchObject({ shields: 5, shots: 4 });
  }));

test('a line without end is refused at 8 KiB, and only its own connection ends', () =>
  withHal({}, [1, 1], function* ({ context, tell }) {
    const connection = yield* context.connect();
    connection.send('x'.repeat(8191));
    yield* connection.expectSilence(100);
    connection.send('x');
    yield* connection.expect(error('Invalid Request'));
    yield* connection.expectClose();
    expect((yield* tell('look')).result).toBe('OK');
  }));

test('a full server refuses politely, and an idle client makes room', () =>
  converse(
    worldModule,
    function* (context) {
      const [idler, second] = [yield* context.connect(), yield* context.connect()];
      yield* second.expect(error('No more space in this world'));
      yield* second.expectClose();
      yield* idler.expectSilence(59_000);
      yield* idler.expectClose();
      yield* sleep(10);
      expect((yield* (yield* client(context)).ask('HAL', 'launch', 'a', 1, 1)).result).toBe('OK');
    },
    { idleLimit: '1m', maxConnections: 1 },
  ));

test('a look passes over pits, shows near mines only, and counts the edge as it is told', () =>
  withHal(
    {
      size: 9,
      visibility: 4,
      edgeDistance: 1,
      pits: [[0, 1, 0, 2]],
      obstacles: [[0, 3]],
      mines: [[1, 0, 2, 0]],
    },
    [1, 1],
    function* ({ tell }) {
      const seen = function* () {
        return (yield* tell('look')).data.objects.map((each) => Object.values(each).join(' '));
      };
      expect(yield* seen()).toEqual([
        'NORTH PIT 1',
        'NORTH PIT 2',
        'NORTH OBSTACLE 3',
        'EAST MINE 1',
      ]);
      yield* tell('back', 4);
      expect(yield* seen()).toEqual(['SOUTH EDGE 1']);
    },
  ));

test('a mine is three hits, and its robot is told after the reply', () =>
  withHal({ mines: [[0, 1, 0, 2]] }, [5, 1], function* ({ tell, read }) {
    const state = { position: [0, 1], shields: 2, status: 'NORMAL' };
    expect(yield* tell('forward', 4)).toMatchObject({ data: { message: 'Mine' }, state });
    expect(yield* read()).toMatchObject({ data: { robot: 'HAL', position: [0, 1] }, state });
    expect(yield* tell('forward', 1)).toMatchObject({
      data: { message: 'Mine' },
      state: { status: 'DEAD' },
    });
    yield* read();
    expect((yield* tell('state')).data.message).toBe('Robot does not exist');
  }));

test('a robot that mines the last free cell does not keep others out for good', () =>
  withHal(
    {
      size: 3,
      pits: [
        [-1, 1, 1, 1],
        [-1, -1, 1, -1],
        [-1, 0],
        [1, 0],
      ],
    },
    [5, 0],
    function* ({ tell, read }) {
      yield* tell('mine');
      yield* sleep(3000);
      expect((yield* read()).state.status).toBe('DEAD');
      expect((yield* tell('launch', 'tank', 1, 1)).data.position).toEqual([0, 0]);
    },
  ));

test('a shot flies over a pit, and with notifyHits off its victim hears nothing', () =>
  withHal({ notifyHits: false, pits: [[1, 0]] }, [1, 3], function* ({ tell, context }) {
    for (const order of [
      ['back', 1],
      ['turn', 'right'],
      ['forward', 2],
      ['turn', 'left'],
      ['forward', 1],
      ['turn', 'left'],
    ])
      yield* tell(...order);
    const eve = yield* client(context);
    yield* eve.ask('EVE', 'launch', 'tank', 1, 1);
    expect(yield* tell('fire')).toMatchObject({
      data: { message: 'Hit', distance: 2, robot: 'EVE', state: { shields: 0, status: 'NORMAL' } },
      state: { shots: 2 },
    });
    yield* eve.connection.expectSilence(1000);
  }));

test('a busy robot answers state and look, refuses the rest, and can be hit', () =>
  withHal({}, [2, 1], function* (hal) {
    const eve = yield* eveAhead(hal, 5, 2);
    expect((yield* eve.ask('EVE', 'repair')).state.status).toBe('REPAIR');
    expect((yield* eve.ask('EVE', 'look')).state.status).toBe('REPAIRING');
    expect((yield* eve.ask('EVE', 'fire')).data.message).toBe('Robot is busy');
    yield* hal.tell('fire');
    expect((yield* eve.read()).state).toMatchObject({ shields: 1, status: 'REPAIRING' });
    expect((yield* hal.tell('reload')).state).toMatchObject({ shots: 0, status: 'RELOAD' });
    yield* sleep(5000);
    expect((yield* eve.ask('EVE', 'state')).state).toMatchObject({ shields: 2, status: 'NORMAL' });
  }));

test.each([
  ['a pit', { pits: [[0, 1]] }, { status: 'DEAD' }],
  ['an obstacle', { obstacles: [[0, 1]] }, { position: [0, 0], shields: 1 }],
  ['another mine', { mines: [[0, 1]] }, { position: [0, 1], shields: 1 }],
])('a robot that sets a mine before %s is told what that did', (_, settings, state) =>
  withHal({ ...settings, anyoneMines: true }, [4, 2], function* ({ tell, read }) {
    expect((yield* tell('mine')).state).toMatchObject({ status: 'SETMINE', shields: 0 });
    yield* sleep(1900);
    expect((yield* read()).state).toMatchObject(state);
  }),
);

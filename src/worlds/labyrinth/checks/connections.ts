import type { Random } from '../../../actors/random.js';
import type { Check } from '../../checking/check.js';
import { insist, Mismatch, Skip, sleep, type Script } from '../../checking/script.js';
import { textOf } from '../codec.js';
import type { Settings } from '../settings.js';
import { leave, show, WANTS_HELLO, type TestClient } from './client.js';
import { dismissKeeper, handBack, WANTS_TURN } from './keeper.js';
import { check, exclusive, firstPlayer, lateCheck } from './openings.js';

const CROWD = 30;
const ODD_NAMES = ['Ann Lee', 'Zo\xc3\xab', '\xff\x00', '__proto__', '%s\\', 'n'.repeat(500)];

const getsTurn = (client: TestClient) => client.expect('STARTTURN', 'startTurn');

/** The spec leaves the answer to junk open: FAIL, silence and a close all do. */
function junk(id: string, what: string, bytesFor: (random: Random) => Buffer | string) {
  const rule = `${what} does nothing, and disturbs no other player`;
  return check(`junk/${id}`, rule, function* (bystander) {
    const sender = yield* bystander.meetRival();
    yield* sender.takeTurn();
    sender.news = [];
    for (const line of [bytesFor(bystander.context.random), '\nLOOK\n'])
      sender.connection.send(line);
    yield* sender.hears(['lookReply']);
    yield* sender.expectNews(['succeed', 'treasureMod', 'hitMod', 'win']);
    yield* bystander.look();
    yield* bystander.expectNews(['win', 'lose']);
  });
}

/** Says what keeps a player from a turn and a view, if anything does. */
function* obstacleTo(client: TestClient): Script<string | undefined> {
  if (!client.known.hasTurn && !(yield* client.hears(['startTurn'])))
    return client.news.length > 0
      ? `${show(...client.news.slice(-3))}, but no STARTTURN`
      : 'silence';
  client.say('LOOK');
  const reply = yield* client.hears(['lookReply', 'fail']);
  if (reply?.type !== 'lookReply') return `${reply ? show(reply) : 'no view'} for LOOK`;
  return undefined;
}

const firstTurn = exclusive(
  'join/first-turn',
  'The first player’s turn starts at once',
  function* (client) {
    yield* (yield* firstPlayer(client)).takeTurn();
  },
);

export const gates: Check<Settings>[] = [
  {
    ...exclusive('hello/optional', 'A player need not say HELLO', function* (nameless) {
      const obstacle = yield* obstacleTo(nameless);
      if (!obstacle) return;
      yield* handBack(nameless);
      yield* leave(nameless.connection);
      const { learned } = nameless.context;
      learned.add(WANTS_TURN);
      const named = yield* nameless.another();
      named.say(`HELLO ${named.name}`);
      if (yield* obstacleTo(named)) throw new Skip('a player who says HELLO cannot play either');
      learned.add(WANTS_HELLO);
      const diagnosis = 'The server waits for HELLO. The other checks say it first';
      throw new Mismatch('a turn and a view', obstacle, diagnosis);
    }),
    gate: 'learns',
  },
  {
    // This gate shows that the server lives. A game that is stuck is a fault of its own.
    ...exclusive(
      'join/answered',
      'A client that connects and says HELLO is answered',
      function* (client) {
        client.say(`HELLO ${client.name}`);
        insist(yield* client.connection.stirs(), 'any message', 'silence');
        insist(client.connection.unread.length > 0, 'any message', 'a close');
      },
    ),
    gate: 'answers',
  },
  { ...firstTurn, gate: 'answers' },
  {
    id: 'leave/everyone',
    rule: 'Once everyone has left, a newcomer gets a turn',
    gate: 'survives',
    *run(context) {
      yield* dismissKeeper(context);
      // The second comes after a player who left in its own turn.
      yield* firstTurn.run(context);
      yield* firstTurn.run(context);
    },
  },
];

export const joining = [
  check('join/goal', 'GOAL, if sent, comes first, once, and is not negative', ({ news }) => {
    // The spec's own example answers HELLO before it.
    const sound = news
      .filter(({ type }) => type !== 'helloReply')
      .every((reply, n) =>
        reply.type === 'goal' ? n === 0 && reply.gold >= 0 : !/^GO(AL|LD)\b/.test(textOf(reply)),
      );
    insist(sound, 'one GOAL with a whole number, before all else', show(...news));
  }),
  exclusive('hello/name', 'HELLO is answered with HELLO and the name', function* (client) {
    yield* client.ask('HELLO Dave', 'helloReply');
    yield* client.expectNews(['helloReply'], 'HELLO Dave');
  }),
  exclusive('hello/long-name', 'A name is any string, and its only response is HELLO', (client) =>
    client.ask('HELLO Ann Lee-Smith', 'helloReply'),
  ),
  exclusive('hello/odd-names', 'Any name gets a response, or a close', function* (first) {
    for (const name of ODD_NAMES) {
      const client = name === ODD_NAMES[0] ? first : yield* first.another();
      client.say(`HELLO ${name}`);
      const response = yield* client.hears(['helloReply', 'fail', 'lose']);
      insist(response !== undefined || !client.connection.isOpen, 'HELLO or FAIL', 'silence');
    }
  }),
];

export const framing = [
  check('framing/crlf', 'A line that ends in CR LF is taken once, or refused', function* (client) {
    client.say('LOOK\r');
    const response = yield* client.hears(['lookReply', 'fail']);
    if (response?.type !== 'lookReply')
      throw new Skip('the server takes only LF, as the spec allows');
    client.news = [];
    client.say('ENDTURN');
    // The CR may have ended a line of its own, and an empty line may get FAIL.
    yield* client.expect('ENDTURN', 'endOfTurn');
    yield* client.expectNews(['lookReply']);
  }),
  check('framing/trickled', 'A command may arrive a byte at a time', function* (client) {
    yield* client.connection.trickle('LOO', 20);
    yield* sleep(20);
    yield* client.ask('K', 'lookReply');
  }),
  check('framing/merged', 'Commands in one read are each answered, in order', function* (client) {
    client.connection.send('LOOK\nENDTURN\nLOOK\nLO');
    for (const kind of ['lookReply', 'endOfTurn', 'lookReply']) {
      const reply = yield* client.expect('three responses', 'lookReply', 'endOfTurn', 'fail');
      insist(reply.type === kind, 'LOOKREPLY, ENDTURN and LOOKREPLY', show(reply));
    }
    yield* client.ask('OK', 'lookReply');
  }),
  junk('commands', 'An unknown or empty command', () => 'DANCE\n\n \nSUCCEED\nWIN\nHELLO\n'),
  junk(
    'directions',
    'A wrong or missing direction',
    () => 'MOVE\nMOVE X\nMOVE 99999999999999999999\nATTACK\nATTACK ?',
  ),
  { ...junk('bytes', 'A line of random bytes', (random) => random.bytes(500)), disruptive: true },
  { ...junk('long-line', 'A line of 100 kB', () => '?'.repeat(100_000)), disruptive: true },
];

export const leaving = [
  ...(['close', 'reset'] as const).map((how) =>
    lateCheck(
      `leave/holder-${how}`,
      `The turn passes on after its holder’s ${how}`,
      function* (holder) {
        const other = yield* holder.meetRival();
        holder.connection.send('MOV');
        holder.connection.socket[how]();
        yield* getsTurn(other);
        yield* other.endTurn();
      },
    ),
  ),
  lateCheck('leave/waiting', 'A player who has left is given no turn', function* (holder) {
    yield* leave((yield* holder.meetRival()).connection);
    yield* holder.endTurn();
    yield* getsTurn(holder);
  }),
];

export const crowding = [
  lateCheck('join/full', 'A player for whom the map has no room is turned away', function* (first) {
    for (let players = 1; players < CROWD; players++) {
      const newcomer = yield* first.another();
      newcomer.say(`HELLO ${newcomer.name}`);
      const reply = yield* newcomer.hears(['helloReply', 'fail', 'lose']);
      if (reply?.type === 'helloReply') continue;
      const turnedAway = reply !== undefined || !newcomer.connection.isOpen;
      insist(turnedAway, `HELLO, a refusal or a close for player ${players + 1}`, 'silence');
      return yield* first.look();
    }
    // A server may answer HELLO before it looks for room.
    if (first.all.some(({ connection }) => !connection.isOpen)) return yield* first.look();
    throw new Skip(`the map has room for ${CROWD} players`);
  }),
];

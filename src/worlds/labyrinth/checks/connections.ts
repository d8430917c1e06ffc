import type { Random } from '../../../actors/random.js';
import type { Check } from '../../checking/check.js';
import { insist, Skip, sleep } from '../../checking/script.js';
import type { Settings } from '../settings.js';
import { check, exclusive, leave, show, type TestClient } from './client.js';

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
    sender.expectNews(['succeed', 'treasureMod', 'hitMod', 'win']);
    yield* bystander.look();
    bystander.expectNews(['win', 'lose']);
  });
}

export const joining: Check<Settings>[] = [
  {
    ...exclusive('join/first-turn', 'The first player’s turn starts at once', getsTurn),
    gate: 'answers',
  },
  {
    ...exclusive(
      'leave/everyone',
      'Once everyone has left, a newcomer gets a turn',
      function* (client) {
        yield* client.hears(['startTurn']);
        yield* leave(client.connection);
        yield* getsTurn(yield* client.newcomer());
      },
    ),
    // Every later check is such a newcomer.
    gate: 'answers',
  },
  check('join/goal', 'GOAL, if sent, comes first, once, and is not negative', ({ news }) => {
    const sound = news.every((reply, n) => reply.type !== 'goal' || (n === 0 && reply.gold >= 0));
    insist(sound, 'one GOAL, before all else', show(...news));
  }),
  exclusive('hello/name', 'HELLO is answered with HELLO and the name', function* (client) {
    yield* client.ask('HELLO Dave', 'helloReply');
    client.expectNews(['helloReply'], 'HELLO Dave');
  }),
  exclusive('hello/odd-names', 'Any name gets a response, or a close', function* (first) {
    for (const name of ODD_NAMES) {
      const client = name === ODD_NAMES[0] ? first : yield* first.newcomer();
      client.say(`HELLO ${name}`);
      const response = yield* client.hears(['helloReply', 'fail', 'lose']);
      insist(response !== undefined || !client.connection.isOpen, 'HELLO or FAIL', 'silence');
    }
  }),
];

export const framing = [
  check('framing/crlf', 'A line may end in CR LF', (client) => client.ask('LOOK\r', 'lookReply')),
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
  junk('bytes', 'A line of random bytes', (random) => random.bytes(500)),
  junk('long-line', 'A line of 100 kB', () => '?'.repeat(100_000)),
];

export const leaving = [
  ...(['close', 'reset'] as const).map((how) =>
    check(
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
  check('leave/waiting', 'A player who has left is given no turn', function* (holder) {
    yield* leave((yield* holder.meetRival()).connection);
    yield* holder.endTurn();
    yield* getsTurn(holder);
  }),
  check('join/full', 'A player for whom the map has no room is turned away', function* (first) {
    for (let players = 1; players < CROWD; players++) {
      const newcomer = yield* first.newcomer();
      newcomer.say('HELLO Newcomer');
      const reply = yield* newcomer.hears(['helloReply', 'fail', 'lose']);
      if (reply?.type === 'helloReply') continue;
      const turnedAway = reply !== undefined || !newcomer.connection.isOpen;
      insist(turnedAway, `HELLO, a refusal or a close for player ${players + 1}`, 'silence');
      return yield* first.look();
    }
    throw new Skip(`the map has room for ${CROWD} players`);
  }),
];

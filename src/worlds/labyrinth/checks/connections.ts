import { Skip, sleep, type Check, type Script } from '../../checking/check.js';
import type { Settings } from '../settings.js';
import { show, Visitor } from './client.js';
import { check, insist, leave, type Visit } from './exclusive.js';

const CROWD = 30;

function* getsTurn(visit: Visit): Script<Visitor> {
  const visitor = yield* Visitor.connect(visit);
  yield* visitor.expect('STARTTURN', 'startTurn');
  return visitor;
}

/** The spec leaves the answer to junk open: FAIL, silence and a close all do. */
function junk(
  id: string,
  what: string,
  lines: (visit: Visit) => (Buffer | string)[],
): Check<Settings> {
  return check(
    `junk/${id}`,
    `${what} does nothing, and disturbs no other player`,
    function* (visit) {
      const bystander = yield* Visitor.first(visit);
      const sender = yield* bystander.meetRival();
      yield* sender.takeTurn();
      sender.news = [];
      for (const line of [...lines(visit), '\nLOOK\n']) sender.talk.send(line);
      yield* sender.hears(['lookReply']);
      sender.expectNews(['succeed', 'treasureMod', 'hitMod', 'win']);
      yield* bystander.look();
      bystander.expectNews(['win', 'lose']);
    },
  );
}

export const joining: Check<Settings>[] = [
  {
    ...check('join/first-turn', 'The first player’s turn starts at once', getsTurn),
    gate: 'answers',
  },
  {
    ...check('leave/everyone', 'Once everyone has left, a newcomer gets a turn', function* (visit) {
      const visitor = yield* Visitor.connect(visit);
      yield* visitor.hears(['startTurn']);
      yield* leave(visitor.talk);
      yield* getsTurn(visit);
    }),
    // Every later check is such a newcomer.
    gate: 'answers',
  },
  check('join/goal', 'GOAL, if sent, comes first, once, and is not negative', function* (visit) {
    const { news } = yield* Visitor.first(visit);
    const sound = news.every((reply, n) => reply.type !== 'goal' || (n === 0 && reply.gold >= 0));
    insist(sound, 'one GOAL, before all else', show(...news));
  }),
  check('hello/name', 'HELLO is answered with HELLO and the name', function* (visit) {
    const visitor = yield* Visitor.connect(visit);
    yield* visitor.ask('HELLO Dave', 'helloReply');
    visitor.expectNews(['helloReply'], 'HELLO Dave');
  }),
  check('hello/odd-names', 'Any name gets a response, or a close', function* (visit) {
    for (const name of [
      'Ann Lee',
      'Zo\xc3\xab',
      '\xff\x00',
      '__proto__',
      '%s\\',
      'n'.repeat(500),
    ]) {
      const visitor = yield* Visitor.connect(visit);
      visitor.say(`HELLO ${name}`);
      const response = yield* visitor.hears(['helloReply', 'fail', 'lose']);
      insist(response !== undefined || !visitor.talk.isOpen, 'HELLO or FAIL', 'silence');
    }
  }),
];

export const framing: Check<Settings>[] = [
  check('framing/crlf', 'A line may end in CR LF', function* (visit) {
    yield* (yield* Visitor.first(visit)).ask('LOOK\r', 'lookReply');
  }),
  check('framing/trickled', 'A command may arrive a byte at a time', function* (visit) {
    const visitor = yield* Visitor.first(visit);
    yield* visitor.talk.trickle('LOO', 20);
    yield* sleep(20);
    yield* visitor.ask('K', 'lookReply');
  }),
  check('framing/merged', 'Commands in one read are each answered, in order', function* (visit) {
    const visitor = yield* Visitor.first(visit);
    visitor.talk.send('LOOK\nENDTURN\nLOOK\nLO');
    for (const kind of ['lookReply', 'endOfTurn', 'lookReply']) {
      const reply = yield* visitor.expect('three responses', 'lookReply', 'endOfTurn', 'fail');
      insist(reply.type === kind, 'LOOKREPLY, ENDTURN and LOOKREPLY', show(reply));
    }
    yield* visitor.ask('OK', 'lookReply');
  }),
  junk('commands', 'An unknown or empty command', () => ['DANCE\n\n \nSUCCEED\nWIN\nHELLO\n']),
  junk('directions', 'A wrong or missing direction', () => [
    'MOVE\nMOVE X\nMOVE 99999999999999999999\nATTACK\nATTACK ?',
  ]),
  junk('bytes', 'A line of random bytes', ({ random }) => [random.bytes(500)]),
  junk('long-line', 'A line of 100 kB', () => ['?'.repeat(100_000)]),
];

export const leaving: Check<Settings>[] = [
  ...(['close', 'reset'] as const).map((how) =>
    check(`leave/holder-${how}`, `The turn passes on after its holder’s ${how}`, function* (visit) {
      const holder = yield* Visitor.first(visit);
      const other = yield* holder.meetRival();
      holder.talk.send('MOV');
      holder.talk.socket[how]();
      yield* other.expect('STARTTURN', 'startTurn');
      yield* other.ask('ENDTURN', 'endOfTurn');
    }),
  ),
  check('leave/waiting', 'A player who has left is given no turn', function* (visit) {
    const holder = yield* Visitor.first(visit);
    yield* leave((yield* holder.meetRival()).talk);
    yield* holder.ask('ENDTURN', 'endOfTurn');
    yield* holder.expect('STARTTURN', 'startTurn');
  }),
  check('join/full', 'A player for whom the map has no room is turned away', function* (visit) {
    const first = yield* Visitor.first(visit);
    for (let players = 1; players < CROWD; players++) {
      const newcomer = yield* Visitor.connect(visit);
      newcomer.say('HELLO Newcomer');
      const reply = yield* newcomer.hears(['helloReply', 'fail', 'lose']);
      if (reply?.type === 'helloReply') continue;
      const turnedAway = reply !== undefined || !newcomer.talk.isOpen;
      insist(turnedAway, `HELLO, a refusal or a close for player ${players + 1}`, 'silence');
      return yield* first.look();
    }
    throw new Skip(`the map has room for ${CROWD} players`);
  }),
];

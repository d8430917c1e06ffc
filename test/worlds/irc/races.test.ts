import { expect, test } from 'vitest';
import { createMachine } from 'xstate';
import { send } from '../../../src/actors/effects.js';
import { botWith } from '../../../src/bots/irc/behaviours/bot.js';
import { worldModule } from '../../../src/bots/irc/index.js';
import { line } from '../../../src/worlds/irc/codec/line.js';
import { failures } from '../../support/runs.js';

const NICKS = ['a', 'b', 'c', 'd', 'e', 'f'];

function anyLine({ random }, presence) {
  const remark = `remark ${random.int(0, 1e6)}`;
  const [nick, channel] = [
    random.pick(NICKS),
    random.pick(['#botworlds', '#botworlds', '#b', '&c']),
  ];
  const server = `server-${random.int(1, 3)}.irc`;
  const sign = random.pick(['+', '-']);
  const common = [
    ['NICK', nick],
    ['JOIN', channel],
    ['PART', channel],
    ['KICK', channel, nick],
    ['MODE', channel, '+o', nick],
    ['PRIVMSG', `${channel},${nick}`, remark],
  ];
  const rare = [
    ['MODE', channel, sign + random.pick([...'bimnpstklv']), random.pick([nick, '9'])],
    ['MODE', presence.nick, sign + random.pick([...'isw'])],
    ['TOPIC', channel, remark],
    ['INVITE', nick, channel],
    ['KILL', nick, 'Because'],
    [random.pick(['SQUIT', 'CONNECT']), server],
    [random.pick(['TRACE', 'TIME', 'WHOIS', 'LINKS']), random.pick([server, nick]), nick],
  ];
  return line(...random.pick(random.chance(0.75) ? common : rare));
}

/** Sends any command at all, with few enough names that they keep crossing one another. */
const monkey = botWith({
  summary: 'Tries everything',
  nicks: NICKS,
  machine: createMachine({
    id: 'monkey',
    context: ({ input }) => input,
    on: {
      '001': { actions: send(({ context }) => context.logins()[0]) },
      act: {
        // Servers are compared only while nothing is under way between them.
        guard: ({ context }) => context.unixMs() % 1500 <= 600,
        actions: send(({ context, event }) => anyLine(context, event.presence)),
      },
    },
  }),
});

test('servers agree although every command races every other', async () => {
  const scenario = {
    settings: {
      servers: 3,
      ping: '2s',
      reconnect: '300ms',
      pause: '100ms',
      stay: '5s',
      floodPenalty: 0,
    },
    bots: [{ bot: 'monkey', count: 5 }],
    limit: '10s',
  };
  expect(await failures({ ...worldModule, bots: { monkey } }, scenario, 3)).toEqual([]);
});

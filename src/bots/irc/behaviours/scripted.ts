// Bots of one connection, which write their lines by hand.
import { defaultIfEmpty, map, mergeMap, type Observable } from 'rxjs';
import { setup, type AnyStateMachine } from 'xstate';
import { attach } from '../../../actors/attach.js';
import { send, type Effect } from '../../../actors/effects.js';
import type { Host } from '../../../actors/host.js';
import type { Verdict } from '../../../actors/journal.js';
import type { LinkEvent } from '../../../actors/link.js';
import type { Connection } from '../../../actors/network.js';
import { catchRefusal } from '../../../actors/operators.js';
import type { Random } from '../../../actors/random.js';
import { connect } from '../../../actors/sockets.js';
import { serverOf } from '../../../worlds/config.js';
import {
  chatCodec,
  clientCodec,
  toWire,
  type DccText,
  type IrcLine,
  type Junk,
} from '../../../worlds/irc/codec/index.js';
import type { Note } from '../../../worlds/irc/notes.js';
import type { Settings } from '../../../worlds/irc/settings.js';
import type { Bot } from '../../world-module.js';

interface Input {
  readonly random: Random;
  readonly nick: string;
  /** The lines that register it. */
  readonly login: () => string[];
  /** What a hog sends after them. */
  readonly script?: readonly string[];
}

export const lines = (...texts: string[]): DccText => ({ type: 'text', text: texts.join('\n') });

export const scripted = setup({
  types: {
    input: {} as Input,
    context: {} as Input,
    events: {} as IrcLine | Junk | LinkEvent,
    emitted: {} as Effect<DccText>,
  },
  delays: { patience: 70_000 },
});

export const newcomer = scripted.createMachine({
  id: 'newcomer',
  context: ({ input }) => input,
  on: { PING: { actions: send(({ event }) => lines(`PONG :${event.params[0]}`)) } },
  initial: 'registering',
  states: {
    registering: {
      entry: send(({ context }) => lines(...context.login())),
      on: { '001': 'joining' },
    },
    joining: {
      entry: send(({ context }) => lines(`JOIN #${context.nick}`)),
      on: { '366': 'talking' },
    },
    talking: {
      entry: send(({ context }) => lines(`PRIVMSG ${context.nick} :Anybody there?`)),
      on: { PRIVMSG: 'served' },
    },
    served: { type: 'final', entry: send(lines('QUIT')) },
  },
});

const BLUNDERS = [
  ...['PASS', 'PASS wrong', 'NICK', 'NICK 9lives', 'NICK ghost', 'USER few', 'USER b@d!* 0 * :Odd'],
  ...['CAP LS', 'CAP REQ :sasl', 'CAP LIST', 'CAP END', 'CAP', 'PING :early', 'SERVER few'],
  ...[
    'JOIN #early',
    'NOTICE a :b',
    'PONG a',
    '001 a',
    'FROB',
    '1x!',
    'TIME \0',
    '  ',
    'time  \rinfo',
  ],
  `PRIVMSG nobody :${'x'.repeat(600)}`,
  `ISON${' a'.repeat(20)}`,
];
const ENDINGS = [
  '',
  '',
  'QUIT',
  'SERVER a.b 1 :No password',
  'x'.repeat(9000),
  'PONG a\n'.repeat(540),
];

function blunders({ random, login }: Input): DccText {
  const some = (): string[] => random.shuffled(BLUNDERS).slice(0, random.int(0, 6));
  const middle = random.chance(0.7) ? [...login(), ...some(), 'CAP END'] : [];
  return lines(...some(), ...middle, ...some(), random.pick(ENDINGS));
}

export const blunderer = scripted.createMachine({
  id: 'blunderer',
  context: ({ input }) => input,
  on: { disconnected: '.gone' },
  initial: 'waiting',
  states: {
    waiting: {
      entry: send(({ context }) => blunders(context)),
      after: { patience: 'gone' },
      on: { PING: { actions: send(({ event }) => lines(`PONG :${event.params[0]}`)) } },
    },
    gone: { type: 'final' },
  },
});

export function inputFor({ random, name }: Host, { password }: Settings): Input {
  const nick = `n${random.int(36 ** 6, 36 ** 7 - 1).toString(36)}`;
  const pass = password ? [`PASS :${toWire(password.reveal())}`] : [];
  return {
    random,
    nick,
    login: () => [...pass, `NICK ${nick}`, `USER ${name} 0 * :A botworlds bot`],
  };
}

/** It ends well if the machine reaches its final state. */
export function runScript(
  host: Host,
  connection: Connection,
  machine: AnyStateMachine,
  input: Input,
): Observable<Verdict> {
  const codec = { ...chatCodec, decode: clientCodec.decode };
  return attach(host, connection, machine, { input, codec }).done$.pipe(
    map(() => ({ ok: true, text: 'said all that it had to say' })),
    defaultIfEmpty({ ok: false, text: 'the connection ended' }),
  );
}

export const scriptedBot = (machine: AnyStateMachine, summary: string): Bot<Settings, Note> => ({
  summary,
  start(host, config) {
    const input = inputFor(host, config.settings);
    const verdict$ = connect(host, serverOf(config)).pipe(
      mergeMap((connection) => runScript(host, connection, machine, input)),
      catchRefusal((text) => ({ ok: false, text })),
    );
    host.subscribe(verdict$, (verdict) => host.finish(verdict));
    return { shutDown: () => host.finish({ ok: false, text: 'was stopped before its end' }) };
  },
});

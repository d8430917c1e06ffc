import { fromWire, line, sourceOf, toWire, type IrcLine } from '../../../worlds/irc/codec/index.js';
import { matcher } from '../../../worlds/irc/rules/index.js';
import { filter, map, merge, mergeMap, share, Subject } from 'rxjs';
import type { AnyStateMachine } from 'xstate';
import type { Effect } from '../../../actors/effects.js';
import { ofType } from '../../../actors/operators.js';
import type { Random } from '../../../actors/random.js';
import type { Note } from '../../../worlds/irc/notes.js';
import { operatorsOf, type Settings } from '../../../worlds/irc/settings.js';
import type { Bot } from '../../world-module.js';
import { Dcc, type DccEvent } from '../client/dcc/index.js';
import { Client } from '../client/index.js';
import type { Presence } from '../client/presence.js';
import { FAREWELL_MS } from '../client/session.js';
import { lifecycle } from './lifecycle.js';
import { NICKS, REMARKS } from './remarks.js';

const CHAT_IDLE_MS = 30_000;
const ANSWER_MS = 10_000;
const SAMPLE_BYTES = 40_000;

export interface Behaviour {
  readonly summary: string;
  /** It joins all the channels of the settings, and not one of them. */
  readonly everywhere?: true;
  readonly nicks?: readonly string[];
  /** It takes a BehaviourInput, is given each Observation that it names, and emits Tasks. */
  readonly machine: AnyStateMachine;
}

export interface BehaviourInput {
  readonly random: Random;
  readonly unixMs: () => number;
  /** The OPER lines that the settings allow. As a function, it keeps passwords off the dashboard. */
  readonly logins: () => IrcLine[];
}

/** What happens, with all that the client knows by then. `act` comes after each pause on line. */
export type Observation = (IrcLine | DccEvent | { type: 'act' } | { type: 'lost' }) & {
  presence: Presence;
};

export type Task = Effect<IrcLine, Note> | { type: 'offerChat' | 'offerFile'; nick: string };

export function botWith({
  summary,
  everywhere,
  nicks = NICKS,
  machine,
}: Behaviour): Bot<Settings, Note> {
  return {
    summary,
    start(host, config) {
      const { random, clock } = host;
      const { settings, roster } = config;
      const nick = settings.nick ?? random.pick(nicks);
      const channels = everywhere ? settings.channels : [random.pick(settings.channels)];
      const client = new Client(host, config, 'A botworlds bot');
      const dcc = dccFor(client, settings);
      const { presence } = client;

      const logins = () => operatorsOf(settings).map((o) => line('OPER', o.name, o.password));
      const input: BehaviourInput = { random, unixMs: () => host.unixMs(), logins };
      const behaviour = host.run(machine, { name: machine.id, input });
      const earlyMs = random.int(0, Math.min(FAREWELL_MS, settings.stay / 10));
      const life = host.run(lifecycle, {
        name: 'lifecycle',
        input: {
          random,
          stayMs: Math.max(0, settings.stay - clock.now() - earlyMs),
          reconnectMs: settings.reconnect,
          pauseMs: settings.pause,
          isServerInRun: roster.some(({ bot }) => bot === undefined),
        },
      });

      const leave$ = new Subject<{ type: 'leave' }>();
      const welcomed$ = client.line$.pipe(
        filter(({ type }) => type === '001'),
        map(() => ({ type: 'welcomed' }) as const),
      );
      const lost$ = life.emitted$.pipe(
        ofType('dial'),
        mergeMap(() => client.connect(nick)),
        map((reason) => ({ type: 'lost', reason: fromWire(reason) }) as const),
        share(),
      );
      life.receive(leave$, welcomed$, lost$);
      host.subscribe(life.emitted$.pipe(ofType('join')), () => {
        const missing = channels.map(toWire).filter((name) => !presence.channel(name));
        if (missing.length > 0) client.send(line('JOIN', missing.join(',')));
      });
      host.subscribe(life.emitted$.pipe(ofType('quit')), () => client.quit('Bye'));
      host.subscribe(life.done$, (verdict) => host.finish(verdict));

      const named = new Set<string>(machine.events);
      const observation$ = merge(
        client.line$,
        dcc.event$,
        lost$,
        life.emitted$.pipe(ofType('act')),
      ).pipe(
        filter(({ type }) => named.has(type)),
        map((event): Observation => ({ ...event, presence })),
      );
      behaviour.receive(observation$).stopOn(life.ended$);
      host.subscribe(behaviour.emitted$, (task: Task) => {
        if (task.type === 'send') client.send(task.message);
        else if (task.type === 'offerChat')
          dcc.offerChat(task.nick, {
            idleMs: ANSWER_MS,
            speaks: 'first',
            remark: random.pick(REMARKS),
          });
        else if (task.type === 'offerFile')
          dcc.offerFile(
            task.nick,
            settings.file ?? { name: 'noise.bin', bytes: random.bytes(SAMPLE_BYTES) },
          );
      });
      return {
        shutDown: () =>
          leave$.observed
            ? leave$.next({ type: 'leave' })
            : host.finish({ ok: true, text: 'had left' }),
      };
    },
  };
}

/** Every bot follows the offers that `acceptDcc` allows, and in a chat answers the first line. */
function dccFor(client: Client, { acceptDcc }: Settings): Dcc {
  const { host } = client;
  const dcc = new Dcc(client);
  const accepted = acceptDcc.map((mask) => matcher(toWire(mask)));
  host.subscribe(client.offer$, ({ offer, from }) => {
    if (!accepted.some((matches) => matches(from))) return;
    const remark = host.random.pick(REMARKS);
    dcc.accept(sourceOf(from).nick, offer, { idleMs: CHAT_IDLE_MS, speaks: 'second', remark });
  });
  host.subscribe(dcc.event$.pipe(ofType('ended')), ({ text }) => host.log(`DCC: ${text}`));
  return dcc;
}

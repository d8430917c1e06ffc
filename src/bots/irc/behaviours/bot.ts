import { filter, map, merge, mergeMap, share, Subject } from 'rxjs';
import type { AnyStateMachine } from 'xstate';
import type { Effect } from '../../../actors/effects.js';
import type { Verdict } from '../../../actors/journal.js';
import { ofType } from '../../../actors/operators.js';
import { quoted } from '../../../actors/printable.js';
import type { Random } from '../../../actors/random.js';
import { format, line, sourceOf, toWire, type IrcLine } from '../../../worlds/irc/codec/index.js';
import type { Note } from '../../../worlds/irc/notes.js';
import { matcher } from '../../../worlds/irc/rules/index.js';
import { operatorsOf, type Settings } from '../../../worlds/irc/settings.js';
import type { Bot } from '../../world-module.js';
import { Dcc, type DccEvent } from '../client/dcc/index.js';
import { Client } from '../client/index.js';
import type { Presence } from '../client/presence.js';
import { FAREWELL_MS } from '../client/session.js';
import { lifecycle } from './lifecycle.js';
import { NICKS, REMARKS } from './remarks.js';

const SAMPLE_BYTES = 40_000;
/** Any error but 422, which only says that there is no message of the day. */
const REFUSAL = /^(?!422)[45]\d\d$/;

export interface Behaviour {
  readonly summary: string;
  /** It joins all the channels of the settings, and not one of them. */
  readonly everywhere?: true;
  readonly nicks?: readonly string[];
  /** It takes a BehaviourInput, is given the Observations that it names, and emits Tasks. */
  readonly machine: AnyStateMachine;
}

export interface BehaviourInput {
  readonly random: Random;
  readonly unixMs: () => number;
  /** The OPER lines that the settings allow. The dashboard does not show a function. */
  readonly logins: () => IrcLine[];
}

/** What happens, with all that the client knows by then. `act` comes after each pause on line. */
export type Observation = (IrcLine | DccEvent | { type: 'act' | 'lost' }) & { presence: Presence };

export type Task = Effect<IrcLine, Note> | { type: 'offerChat' | 'offerFile'; nick: string };

export const botWith = (behaviour: Behaviour): Bot<Settings, Note> => ({
  summary: behaviour.summary,
  start(host, config) {
    const { machine, nicks = NICKS, everywhere } = behaviour;
    const { settings, roster } = config;
    const { random } = host;
    const nick = settings.nick ?? random.pick(nicks);
    const channels = everywhere ? settings.channels : [random.pick(settings.channels)];
    const client = new Client(host, config, 'A botworlds bot');
    const dcc = dccFor(client);
    const { presence } = client;

    const logins = () => operatorsOf(settings).map((o) => line('OPER', o.name, o.password));
    const input: BehaviourInput = { random, unixMs: () => host.unixMs(), logins };
    const running = host.run(machine, { name: machine.id, input });
    const { stay, reconnect, pause } = settings;
    const stayMs = stay - host.clock.now() - random.int(0, Math.min(FAREWELL_MS, stay / 10));
    const isServerInRun = roster.some(({ bot }) => bot === undefined);
    const plan = { random, stayMs, reconnectMs: reconnect, pauseMs: pause, isServerInRun };
    const life = host.run(lifecycle, { name: 'lifecycle', input: plan });

    const leave$ = new Subject<{ type: 'leave' }>();
    const lost$ = life.emitted$.pipe(
      ofType('dial'),
      mergeMap(() => client.connect(nick)),
      share(),
    );
    life.receive(leave$, lost$, client.line$.pipe(filter(({ type }) => type === '001')));
    const seen$ = merge(client.line$, dcc.event$, lost$, life.emitted$.pipe(ofType('act'))).pipe(
      filter(({ type }) => machine.events.includes(type)),
      map((event): Observation => ({ ...event, presence })),
    );
    running.receive(seen$).stopOn(life.ended$);

    host.subscribe(life.emitted$, ({ type }) => {
      if (type === 'join') client.join(channels.map(toWire));
      else if (type === 'quit') client.quit('Bye');
    });
    const file = () => settings.file ?? { name: 'noise.bin', bytes: random.bytes(SAMPLE_BYTES) };
    const tasks = ofType<Task, Task['type']>('send', 'offerChat', 'offerFile');
    host.subscribe(running.emitted$.pipe(tasks), (task) => {
      if (task.type === 'send') client.send(task.message);
      else if (task.type === 'offerChat') dcc.offerChat(task.nick);
      else if (task.type === 'offerFile') dcc.offerFile(task.nick, file());
    });
    const verdictOf = verdictsOf(client);
    host.subscribe(life.done$, (verdict) => host.finish(verdictOf(verdict)));
    return {
      shutDown() {
        if (leave$.observed) leave$.next({ type: 'leave' });
        else host.finish({ ok: true, text: 'had left' });
      },
    };
  },
});

/** A bot acts in channels, so one that has entered none has failed. It quotes the last refusal. */
function verdictsOf({ host, line$, presence }: Client): (verdict: Verdict) => Verdict {
  let hasJoined = false;
  let refusal: IrcLine | undefined;
  host.subscribe(line$, (heard) => {
    hasJoined ||= presence.channels.size > 0;
    if (REFUSAL.test(heard.type)) refusal = heard;
  });
  return (verdict) => {
    if (hasJoined) return verdict;
    const text = verdict.ok ? 'entered no channel' : verdict.text;
    if (!refusal) return { ok: false, text };
    return { ok: false, text: `${text}; the last refusal was ${quoted(format(refusal))}` };
  };
}

/** Every bot follows the offers that `acceptDcc` allows. */
function dccFor(client: Client): Dcc {
  const { host, config } = client;
  const dcc = new Dcc(client, REMARKS);
  const accepted = config.settings.acceptDcc.map((mask) => matcher(toWire(mask)));
  host.subscribe(client.offer$, ({ offer, from }) => {
    if (accepted.some((matches) => matches(from))) dcc.accept(sourceOf(from).nick, offer);
  });
  host.subscribe(dcc.event$.pipe(ofType('ended')), ({ text }) => host.log(`DCC: ${text}`));
  return dcc;
}

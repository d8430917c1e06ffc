import { map, mergeMap, pipe, tap, type Observable } from 'rxjs';
import { assertEvent, assign, enqueueActions, setup } from 'xstate';
import { attach } from '../../actors/attach.js';
import type { Host } from '../../actors/host.js';
import type { Codec, LinkEvent, Outgoing } from '../../actors/link.js';
import { catchRefusal } from '../../actors/operators.js';
import { quoted } from '../../actors/printable.js';
import { connect } from '../../actors/sockets.js';
import { serverOf } from '../../worlds/config.js';
import {
  ALL_REPLIES,
  REPLIES,
  roverCodec,
  type Downlink,
  type Reply,
  type Uplink,
} from '../../worlds/mars/codec.js';
import type { Note, SessionEnd, SessionResult } from '../../worlds/mars/notes.js';
import { DEADLINE_MS } from '../../worlds/mars/rules.js';
import type { Settings } from '../../worlds/mars/settings.js';
import { describe } from '../../worlds/mars/view/describe.js';
import type { Bot } from '../world-module.js';
import type { Behaviour, Task } from './behaviours.js';

/** By then even a slow 502 has come. */
const PATIENCE_MS = DEADLINE_MS + 15_000;
const QUOTED_BYTES = 60;
const LF = 10;

interface Input {
  readonly tasks: readonly Task[];
  /** It waits for more tasks when it has carried these out. */
  readonly steered?: boolean;
}

interface Context extends Input {
  /** What is left to send of the task under way. */
  readonly unsent: readonly Uplink[];
  readonly earned: Reply;
  readonly end: SessionEnd | undefined;
}

const DISCONNECTED: SessionEnd = { result: 'lost', text: 'lost the connection' };

const end = (result: SessionResult, text: string) =>
  ({ target: `#rover.${result}`, actions: { type: 'end', params: { result, text } } }) as const;
const begin = (type: Task['type'], target: string) =>
  ({ guard: { type: 'isNext', params: type }, target, actions: ['takeTask', 'sendNext'] }) as const;
const done = { guard: 'earned', target: 'idle' } as const;
const refused = { guard: 'earned', target: '#rover.refused', actions: 'keepRefusal' } as const;

/** A robot that carries out tasks, one at a time, and knows which reply each has earned. */
export const rover = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as Downlink | LinkEvent | { type: 'task'; task: Task },
    emitted: {} as Outgoing<Uplink>,
    output: {} as SessionEnd,
  },
  delays: { patience: PATIENCE_MS },
  guards: {
    isNext: ({ context }, type: Task['type']) => context.tasks[0]?.type === type,
    unattended: ({ context }) => !context.steered,
    earned: ({ context, event }) => context.unsent.length === 0 && event.type === context.earned,
  },
  actions: {
    takeTask: assign(
      ({
        context: {
          tasks: [task, ...tasks],
        },
      }) => (task ? { tasks, unsent: task.messages, earned: task.earns } : {}),
    ),
    sendNext: enqueueActions(({ context, enqueue }) => {
      const [message, ...unsent] = context.unsent;
      enqueue.assign({ unsent });
      if (message) enqueue.emit({ type: 'send', message });
      if (unsent.length > 0) enqueue.emit({ type: 'flush' });
    }),
    end: assign((_, end: SessionEnd) => ({ end })),
    keepRefusal: assign({
      end: ({ context }) => ({ result: 'refused', text: `got ${REPLIES[context.earned]}` }),
    }),
    keepSurprise: assign(({ context, event }) => {
      assertEvent(event, [...ALL_REPLIES, 'junk']);
      const due = context.unsent.length > 0 ? 'nothing' : REPLIES[context.earned];
      return { end: { result: 'failed', text: `got ${describe(event)} where ${due} was due` } };
    }),
  },
}).createMachine({
  id: 'rover',
  context: ({ input }) => ({ ...input, unsent: [], earned: 'login', end: undefined }),
  output: ({ context }) => context.end ?? DISCONNECTED,
  initial: 'online',
  states: {
    online: {
      after: { patience: end('lost', 'gave up waiting') },
      on: {
        task: {
          actions: assign({ tasks: ({ context, event }) => [...context.tasks, event.task] }),
        },
        flushed: { actions: 'sendNext' },
        timeout: end('lost', 'ran out of its 45 seconds'),
        disconnected: 'lost',
        '*': { target: 'failed', actions: 'keepSurprise' },
      },
      initial: 'awaitingGreeting',
      states: {
        awaitingGreeting: { on: { login: begin('name', 'givingName') } },
        givingName: { on: { askPassword: begin('password', 'givingPassword') } },
        givingPassword: { on: { ok: done, loginFailed: refused } },
        idle: {
          always: [
            begin('info', 'sendingInfo'),
            begin('photo', 'sendingPhoto'),
            begin('babble', 'babbling'),
            begin('stall', 'stalling'),
            { guard: 'unattended', ...end('delivered', 'delivered everything') },
          ],
        },
        sendingInfo: { on: { ok: done } },
        sendingPhoto: { on: { ok: done, badChecksum: done } },
        babbling: { on: { syntaxError: refused } },
        stalling: { on: { timeout: refused } },
      },
    },
    delivered: { type: 'final' },
    refused: { type: 'final' },
    lost: { type: 'final' },
    failed: { type: 'final' },
  },
});

/** A reply is known by its code, as a person would know it, whatever its words and its line end. */
function byCode(reply: Downlink): Downlink {
  if (reply.type !== 'junk') return reply;
  const code = /^\d+/.exec(reply.text)?.[0];
  const type = ALL_REPLIES.find((each) => REPLIES[each].startsWith(`${code} `));
  return type ? { type } : reply;
}

export const lenientCodec: Codec<Downlink, Uplink> = {
  ...roverCodec,
  decode: pipe(roverCodec.decode, map(byCode)),
};

export function roverWith({ summary, tasks }: Behaviour): Bot<Settings, Note> {
  return {
    summary,
    start(host, config) {
      // Kept as bytes, since a reply that never ends is no message.
      let lastBytes = Buffer.alloc(0);
      const keep = (bytes: Buffer): void => {
        const before = lastBytes.at(-1) === LF ? [] : [lastBytes];
        lastBytes = Buffer.concat([...before, bytes]).subarray(-QUOTED_BYTES);
      };
      const explained = (text: string): string =>
        `${text}; the server ${lastBytes.length > 0 ? `last sent ${quoted(lastBytes)}` : 'sent nothing'}`;
      const codec = { ...lenientCodec, decode: pipe(tap(keep), lenientCodec.decode) };
      const options = { input: { tasks: tasks(host, config.settings) }, codec };
      const end$ = connect(host, serverOf(config)).pipe(
        mergeMap((connection) => attach(host, connection, rover, options).done$),
        map((end) => (end.result === 'lost' ? { ...end, text: explained(end.text) } : end)),
      );
      finishSession(host, end$);
      return { shutDown: () => host.finish({ ok: false, text: explained('was stopped') }) };
    },
  };
}

export function finishSession(host: Host<Note>, end$: Observable<SessionEnd>): void {
  const orRefusal = catchRefusal<SessionEnd, SessionEnd>((text) => ({ result: 'lost', text }));
  host.subscribe(end$.pipe(orRefusal), ({ result, text }) => {
    host.note({ type: 'visit', result, text });
    host.finish({ ok: result === 'delivered' || result === 'refused', text });
  });
}

import { emit, enqueueActions, setup } from 'xstate';
import { note, send } from '../../../actors/effects.js';
import type { Random } from '../../../actors/random.js';
import { asLine, ctcpQuery, formatCtcp, line, parseCtcp } from '../../../worlds/irc/codec/index.js';
import { QUERIES } from '../client/ctcp.js';
import type { BehaviourInput, Observation, Task } from './bot.js';
import { ACTIONS, REMARKS, SHARED_NICKS } from './remarks.js';

type Style = 'plain' | 'private' | 'action' | 'shout' | 'afterthought';

/** The behaviours that need no privilege. Each stays in the state of what it last did. */
const member = setup({
  types: {
    input: {} as BehaviourInput,
    context: {} as BehaviourInput & { readonly unsaid: readonly string[] },
    events: {} as Observation,
    emitted: {} as Task,
  },
  guards: {
    wantsToEmote: ({ context }) => context.random.chance(0.15),
    hasCompany: ({ event }) => event.presence.others().length > 0,
    wantsPrivacy: ({ context, event }) =>
      context.random.chance(0.15) && event.presence.others().length > 0,
    isLastReply: ({ event }) =>
      parseCtcp(asLine(event).params[1] ?? '')?.command === QUERIES.at(-1),
    isTransfer: ({ event }) => 'kind' in event && event.kind === 'SEND',
    isMe: ({ event }, index: number) => event.presence.isMe(asLine(event).params[index] ?? ''),
  },
  actions: {
    /** No remark comes twice before all have come once. */
    say: enqueueActions(
      ({ context: { random, unsaid }, event: { presence }, enqueue }, style: Style) => {
        if (style === 'afterthought' && !random.chance(0.1)) return;
        const [remark = '', ...rest] = unsaid.length > 0 ? unsaid : random.shuffled(REMARKS);
        const targets = style === 'private' ? presence.others() : presence.channelNames();
        enqueue.assign({ unsaid: rest });
        if (targets.length === 0) return;
        enqueue(send(line('PRIVMSG', random.pick(targets), styled(remark, style, random))));
      },
    ),
    rename: send(({ context }) => line('NICK', context.random.pick(SHARED_NICKS))),
    query: enqueueActions(({ context: { random, unixMs }, event: { presence }, enqueue }) => {
      const others = presence.others();
      const nick = others.length > 0 ? random.pick(others) : presence.nick;
      for (const query of QUERIES)
        enqueue(send(ctcpQuery(nick, query, query === 'PING' ? String(unixMs()) : undefined)));
    }),
  },
});

function styled(remark: string, style: Style, random: Random): string {
  if (style === 'action') return formatCtcp('ACTION', `${random.pick(ACTIONS)}: ${remark}`);
  return style === 'shout' ? `${remark.toUpperCase()}!` : remark;
}

const context = ({ input }: { input: BehaviourInput }) => ({ ...input, unsaid: [] });
const say = (style: Style) => ({ type: 'say', params: style }) as const;
const isMe = (index: number) => ({ type: 'isMe', params: index }) as const;

export const chatter = member.createMachine({
  id: 'chatter',
  context,
  on: {
    lost: '.offline',
    act: [
      { guard: 'wantsPrivacy', target: '.whispering' },
      { guard: 'wantsToEmote', target: '.emoting' },
      '.talking',
    ],
  },
  initial: 'offline',
  states: {
    offline: { on: { '001': 'listening' } },
    listening: {},
    whispering: { entry: [say('private'), say('afterthought')] },
    emoting: { entry: [say('action'), say('afterthought')] },
    talking: { entry: [say('plain'), say('afterthought')] },
  },
});

const heckling = member.createStateConfig({
  on: {
    lost: '.offline',
    act: '.shouting',
    KICK: { guard: isMe(1), target: '.kicked' },
  },
  initial: 'offline',
  states: {
    offline: { on: { '001': 'lurking' } },
    lurking: {},
    shouting: { entry: say('shout') },
    kicked: { on: { act: {}, JOIN: 'lurking' } },
  },
});

const shifting = member.createStateConfig({
  on: { lost: '.offline', act: '.renaming' },
  initial: 'offline',
  states: {
    offline: { on: { '001': 'named' } },
    named: {},
    renaming: {
      entry: 'rename',
      on: { NICK: { guard: isMe(0), target: 'named' }, '433': 'refused' },
    },
    refused: {},
  },
});

export const heckler = member.createMachine({ id: 'heckler', context, ...heckling });
export const shifter = member.createMachine({ id: 'shifter', context, ...shifting });
export const dodger = member.createMachine({
  id: 'dodger',
  context,
  type: 'parallel',
  states: { heckling, shifting },
});

export const prober = member.createMachine({
  id: 'prober',
  context,
  on: { lost: '.offline', act: '.querying' },
  initial: 'offline',
  states: {
    offline: { on: { '001': 'resting' } },
    resting: {},
    querying: { entry: 'query', on: { NOTICE: { guard: 'isLastReply', target: 'resting' } } },
  },
});

export const sharer = member.createMachine({
  id: 'sharer',
  context,
  on: {
    answered: {
      target: '.sharingFile',
      actions: [
        note({ type: 'chatted' }),
        emit(({ event }) => ({ type: 'offerFile', nick: event.nick })),
      ],
    },
  },
  initial: 'looking',
  states: {
    looking: { on: { act: { guard: 'hasCompany', target: 'offeringChat' } } },
    offeringChat: {
      entry: emit(({ context, event }) => ({
        type: 'offerChat',
        nick: context.random.pick(event.presence.others()),
      })),
      on: { act: { guard: 'hasCompany', target: 'offeringChat', reenter: true } },
    },
    sharingFile: {
      on: { ended: { guard: 'isTransfer', target: 'resting' } },
    },
    resting: {},
  },
});

import { assign, enqueueActions, setup } from 'xstate';
import { send } from '../../../actors/effects.js';
import { asLine, line, sourceOf } from '../../../worlds/irc/codec/index.js';
import type { Observation, Task } from './bot.js';

const MAX_WARNED = 1000;

/** The channels where it is an operator. */
const ruled = ({ presence }: Observation) =>
  [...presence.channels.values()].filter((channel) => presence.isChanop(channel));

function isShout(event: Observation): boolean {
  const [target = '', text = ''] = asLine(event).params;
  const channel = event.presence.channel(target);
  return !!channel && event.presence.isChanop(channel) && /^[A-Z][^a-z]{7,}$/.test(text);
}

function offenceOf(event: Observation): { channel: string; nick: string; mask: string } {
  const { prefix, params } = asLine(event);
  const { nick, user, host } = sourceOf(prefix);
  return { channel: params[0] ?? '', nick, mask: `*!${user}@${host}` };
}

export const moderator = setup({
  types: {
    context: {} as { readonly warned: readonly string[] },
    events: {} as Observation,
    emitted: {} as Task,
  },
  guards: {
    isChanop: ({ event }) => ruled(event).length > 0,
    lacksTopic: ({ event }) => ruled(event).some(({ topic }) => !topic),
    shouts: ({ event }) => isShout(event),
    shoutsAgain: ({ context, event }) =>
      isShout(event) && context.warned.includes(offenceOf(event).mask),
  },
  actions: {
    setTopics: enqueueActions(({ event, enqueue }) => {
      for (const { name } of ruled(event).filter(({ topic }) => !topic)) {
        enqueue(send(line('MODE', name, '+nt')));
        enqueue(send(line('TOPIC', name, `No shouting, says ${event.presence.nick}`)));
      }
    }),
    warn: assign(({ context, event }) => ({
      warned: [...context.warned, offenceOf(event).mask].slice(-MAX_WARNED),
    })),
    ban: send(({ event }) => line('MODE', offenceOf(event).channel, '+b', offenceOf(event).mask)),
    kick: send(({ event }) =>
      line('KICK', offenceOf(event).channel, offenceOf(event).nick, 'No shouting'),
    ),
  },
}).createMachine({
  id: 'moderator',
  context: { warned: [] },
  on: {
    lost: '.offline',
    act: [
      { guard: 'lacksTopic', target: '.settingTopic' },
      { guard: 'isChanop', target: '.watching' },
      '.awaitingOps',
    ],
    PRIVMSG: [
      { guard: 'shoutsAgain', target: '.banning' },
      { guard: 'shouts', target: '.kicking' },
    ],
  },
  initial: 'offline',
  states: {
    offline: { on: { '001': 'awaitingOps' } },
    awaitingOps: {},
    settingTopic: { entry: 'setTopics', on: { TOPIC: 'watching' } },
    watching: {},
    kicking: { entry: ['warn', 'kick'], on: { KICK: 'watching' } },
    banning: { entry: ['ban', 'kick'], on: { KICK: 'watching' } },
  },
});

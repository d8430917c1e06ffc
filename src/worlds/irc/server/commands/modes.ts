import { MAX_BANS, CHANNEL_FLAGS, formatChanges, parseChanges, USER_MODES, type ModeChange } from '../../rules/index.js';
import { changeModes, changeUserModes } from '../changes.js';
import type { Reply } from '../numerics.js';
import { modesOf, type Channel, type User } from '../records.js';
import type { ServerState } from '../state.js';
import { rankRefusal } from './channels.js';
import type { Handlers } from './handler.js';
import { isHidden } from './lists.js';

function userMode(
  state: ServerState,
  user: User,
  nick: string,
  letters: string | undefined,
): Reply | void {
  const target = state.registry.user(nick);
  if (!target) return ['NOSUCHNICK', nick];
  if (target !== user) return ['USERSDONTMATCH'];
  if (!letters) return ['UMODEIS', `+${[...user.modes].sort().join('')}`];
  const changes = parseChanges([letters]);
  changeUserModes(
    state,
    user,
    changes.filter(({ on, letter }) => !on || letter !== 'o'),
  );
  if (changes.some(({ letter }) => !USER_MODES.includes(letter))) return ['UMODEUNKNOWNFLAG'];
}

function changeRefusal(
  { registry }: ServerState,
  channel: Channel,
  { on, letter, param }: ModeChange,
): Reply | undefined {
  const { name, members, bans, key } = channel;
  if (CHANNEL_FLAGS.includes(letter) || (!on && 'kl'.includes(letter))) return undefined;
  if (!'bklov'.includes(letter)) return ['UNKNOWNMODE', letter];
  if (param === undefined) return ['NEEDMOREPARAMS', 'MODE'];
  if (letter === 'k') return key === undefined ? undefined : ['KEYSET', name];
  if (letter === 'b') return on && bans.size >= MAX_BANS ? ['BANLISTFULL', name, 'b'] : undefined;
  if (letter === 'l') return undefined;
  const target = registry.chase(param);
  if (!target) return ['NOSUCHNICK', param];
  return members.has(target) ? undefined : ['USERNOTINCHANNEL', param, name];
}

function channelMode(
  state: ServerState,
  user: User,
  channel: Channel,
  words: readonly string[],
): Reply | void {
  const { name, members, bans } = channel;
  if (!words[0]) {
    const modes = formatChanges(modesOf(channel));
    return ['CHANNELMODEIS', name, ...(members.has(user) ? modes : modes.slice(0, 1))];
  }
  const asked = parseChanges(words);
  const changes = asked.filter(({ letter, param }) => letter !== 'b' || param !== undefined);
  if (changes.length < asked.length) {
    if (!isHidden(channel, user))
      for (const { mask } of bans.values()) state.reply(user, 'BANLIST', name, mask);
    state.reply(user, 'ENDOFBANLIST', name);
  }
  const refusal = changes[0] && rankRefusal(user, channel, true);
  if (refusal) return refusal;
  const allowed = changes.filter((change) => {
    const reply = changeRefusal(state, channel, change);
    if (reply) state.reply(user, ...reply);
    return !reply;
  });
  changeModes(state, user, channel, allowed);
}

export const modeCommands: Handlers = {
  MODE: {
    needs: 1,
    run(state, user, [target = '', ...words]) {
      if (!/^[#&]/.test(target)) return userMode(state, user, target, words[0]);
      const channel = state.registry.channel(target);
      return channel ? channelMode(state, user, channel, words) : ['NOSUCHCHANNEL', target];
    },
  },
};

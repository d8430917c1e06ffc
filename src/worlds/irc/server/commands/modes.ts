import {
  CHANNEL_FLAGS,
  formatChanges,
  MAX_BANS,
  parseChanges,
  USER_MODES,
  type ModeChange,
} from '../../rules/index.js';
import { changeModes, changeUserModes } from '../changes.js';
import { modesOf, type Channel, type Reply, type ServerState } from '../state.js';
import { rankRefusal } from './channels.js';
import type { Handlers, Run } from './handler.js';
import { isHidden } from './lists.js';

const userMode: Run = (state, user, [nick = '', letters]) => {
  const target = state.user(nick);
  if (!target) return ['NOSUCHNICK', nick];
  if (target !== user) return ['USERSDONTMATCH'];
  if (!letters) return ['UMODEIS', `+${[...user.modes].sort().join('')}`];
  const asked = parseChanges([letters]);
  const allowed = asked.filter(({ on, letter }) => !on || letter !== 'o');
  changeUserModes(state, user, allowed);
  if (asked.some(({ letter }) => !USER_MODES.includes(letter))) return ['UMODEUNKNOWNFLAG'];
};

function changeRefusal(state: ServerState, channel: Channel, change: ModeChange): Reply | void {
  const [{ name, members, bans, key }, { on, letter, param }] = [channel, change];
  if (CHANNEL_FLAGS.includes(letter) || (!on && 'kl'.includes(letter))) return;
  if (!'bklov'.includes(letter)) return ['UNKNOWNMODE', letter];
  if (param === undefined) return ['NEEDMOREPARAMS', 'MODE'];
  if (letter === 'k' && key !== undefined) return ['KEYSET', name];
  if (letter === 'b' && on && bans.size >= MAX_BANS) return ['BANLISTFULL', name, 'b'];
  if (!'ov'.includes(letter)) return;
  const target = state.chase(param);
  if (!target) return ['NOSUCHNICK', param];
  if (!members.has(target)) return ['USERNOTINCHANNEL', param, name];
}

const channelMode: Run = (state, user, [target = '', ...words]) => {
  const channel = state.channel(target);
  if (!channel) return ['NOSUCHCHANNEL', target];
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
};

export const modeCommands: Handlers = {
  MODE: {
    needs: 1,
    run: (state, user, params) =>
      (/^[#&]/.test(params[0] ?? '') ? channelMode : userMode)(state, user, params),
  },
};

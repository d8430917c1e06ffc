// RFC 1459, 4.2.3.
import { changeMode, changeUserMode } from '../changes.js';
import { changesIn, type Change } from '../lines.js';
import type { Channel, ServerModel } from '../model.js';
import { hasRank, isHidden, type Rule, type Rules } from './rule.js';

const MAX_BANS = 100;

const userMode: Rule['apply'] = (model, user, [nick = '', letters]) => {
  if (!model.user(nick)) return model.reply(user, '401', nick);
  if (model.user(nick) !== user) return model.reply(user, '502');
  if (!letters)
    return model.reply(user, '221', model.chosen(`+${[...user.modes].sort().join('')}`));
  const changes = changesIn([letters]);
  // Only OPER makes an operator.
  for (const change of changes)
    if (change.sign + change.letter !== '+o') changeUserMode(model, user, change);
  if (changes.some(({ letter }) => !'iosw'.includes(letter))) model.reply(user, '501');
};

function refusalOf(
  model: ServerModel,
  channel: Channel,
  { sign, letter, param }: Change,
): [string, ...string[]] | undefined {
  const { name, modes, bans, members } = channel;
  if ('imnpst'.includes(letter) || /-[kl]/.test(sign + letter)) return undefined;
  if (!'bklov'.includes(letter)) return ['472', letter];
  if (param === undefined) return ['461', 'MODE'];
  if (letter === 'k' && modes.has('k')) return ['467', name];
  if (sign + letter === '+b' && bans.size >= MAX_BANS) return ['478', name];
  if (!'ov'.includes(letter)) return undefined;
  const target = model.chase(param);
  if (!target) return ['401', param];
  return members.has(target) ? undefined : ['441', param, name];
}

const channelMode: Rule['apply'] = (model, user, [name = '', ...words]) => {
  const channel = model.channel(name);
  if (!channel) return model.reply(user, '403', name);
  if (!words[0]) {
    const letters = [...'imnpstkl'].filter((letter) => channel.modes.has(letter));
    // Only members learn the key.
    const values = letters.flatMap(
      (letter) => (channel.members.has(user) && channel.modes.get(letter)) || [],
    );
    const shown = [`+${letters.join('')}`, ...values, ''];
    return model.reply(user, '324', name, ...shown.map((text) => model.chosen({ text })));
  }
  const asked = changesIn(words);
  if (asked.length > 1) model.choose();
  const changes = asked.filter(({ letter, param }) => letter !== 'b' || param !== undefined);
  if (changes.length < asked.length) {
    if (!channel.members.has(user)) model.choose();
    for (const mask of isHidden(channel, user) ? [] : channel.bans)
      model.reply(user, '367', name, mask);
    model.reply(user, '368', name);
  }
  if (changes.length === 0 || !hasRank(model, user, channel, true)) return;
  const allowed = changes.filter((change) => {
    const refusal = refusalOf(model, channel, change);
    if (refusal) model.reply(user, ...refusal);
    return !refusal;
  });
  for (const change of allowed) changeMode(model, user, channel, change);
};

export const MODE_RULES: Rules = {
  MODE: {
    needs: 1,
    apply: (model, user, params) =>
      (/^[#&]/.test(params[0] ?? '') ? channelMode : userMode)(model, user, params),
  },
};

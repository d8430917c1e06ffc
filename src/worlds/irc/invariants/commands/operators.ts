// RFC 1459, 4.1.5, 4.1.7, 4.3.5, 4.6.1, 5.2, 5.3 and 5.6.
import { changeUserMode, dismiss, kill, leave, wallops } from '../changes.js';
import { bytesOf, same } from '../lines.js';
import type { Rules } from './rule.js';

export const OPERATOR_RULES: Rules = {
  OPER: {
    needs: 2,
    apply(model, user, [name = '', password]) {
      const accounts = bytesOf(model.settings.operators?.reveal() ?? '').split(/[ \t\r\n]+/);
      model.choose();
      if (!model.settings.operators) return model.reply(user, '491');
      if (name.includes(':') || !accounts.includes(`${name}:${password}`))
        return model.reply(user, '464');
      changeUserMode(model, user, { sign: '+', letter: 'o', param: undefined });
      model.reply(user, '381');
    },
  },
  SQUIT: {
    needs: 1,
    forOperators: true,
    apply(model, user, [name = '', comment = user.nick]) {
      const { route, uplink } = model.server(name) ?? {};
      if (!route || route === user.route) return model.reply(user, '402', name);
      model.tell(route, uplink === model.me ? model.me : user, 'SQUIT', name, { text: comment });
      if (uplink === model.me) dismiss(model, route);
    },
  },
  CONNECT: {
    needs: 1,
    forOperators: true,
    serverAt: () => 2,
    apply(model, user, [name = '']) {
      const { links, linkPassword } = model.settings;
      const known = [
        ...model.others,
        ...links.flatMap(({ mask, address }) => (address ? mask : [])),
      ];
      model.choose();
      if (!linkPassword || !known.some((each) => same(each, name))) model.reply(user, '402', name);
      else if (!model.server(name)) wallops(model, model.me, /CONNECT/);
    },
  },
  KILL: {
    needs: 2,
    forOperators: true,
    apply(model, user, [nick = '']) {
      const victim = model.chase(nick);
      if (model.server(nick)) model.reply(user, '483');
      else if (victim) kill(model, victim, user);
      else model.reply(user, '401', nick);
    },
  },
  WALLOPS: {
    needs: 1,
    forOperators: true,
    apply: (model, user, [text = '']) => wallops(model, user, { text }),
  },
  REHASH: { forOperators: true, apply: (model, user) => model.reply(user, '382') },
  RESTART: {
    forOperators: true,
    apply(model) {
      model.choose();
      for (const link of model.links) dismiss(model, link);
      for (const user of model.users.values())
        for (const channel of user.channels) leave(model, user, channel);
      for (const peer of model.peers) dismiss(model, peer);
      model.history.clear();
      model.usage.clear();
    },
  },
};

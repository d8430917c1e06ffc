import { remember, rememberKey } from '../../../worlds/engines/recent.js';
import { formatCtcp } from '../../../worlds/irc/codec/ctcp.js';
import { sourceOf } from '../../../worlds/irc/codec/line.js';
import { MAX_SERVERS } from '../../../worlds/irc/rules/index.js';
import { operatorsOf } from '../../../worlds/irc/settings.js';
import { QUERIES } from '../client/ctcp.js';
import type { Chat } from '../client/dcc/index.js';
import type { Behaviour, Self } from './bot.js';
import { ACTIONS } from './phrases.js';

/** So few that shifters on the two sides of a split are likely to choose the same. */
const SHARED_NICKS = ['ghost', 'shadow', 'echo'];
const SAMPLE_BYTES = 40_000;
const CHAT_PATIENCE_MS = 10_000;
/** The shouts of one user after which a moderator bans it. */
const STRIKES = 2;
const MAX_OFFENDERS = 1000;

function speak({ user, random }: Self, text: string): void {
  const rooms = [...user.presence.rooms.values()];
  if (rooms.length > 0) user.send('PRIVMSG', random.pick(rooms).name, text);
}

/** Somebody that it shares a channel with. */
function someone({ user: { presence }, random }: Self): string | undefined {
  const others = [...presence.rooms.values()].flatMap((room) => presence.othersIn(room));
  return others.length > 0 ? random.pick(others).nick : undefined;
}

const chatter: Behaviour = {
  summary: 'Makes small talk in a channel, and now and then in private',
  conduct: (self) => ({
    act() {
      const { user, random, remark } = self;
      const friend = random.chance(0.15) && someone(self);
      if (friend) user.send('PRIVMSG', friend, remark());
      else if (random.chance(0.15))
        speak(self, formatCtcp('ACTION', `${random.pick(ACTIONS)}: ${remark()}`));
      else speak(self, remark());
      if (random.chance(0.1)) speak(self, remark());
    },
  }),
};

const moderator: Behaviour = {
  summary: 'Where it is a channel operator, sets the topic, kicks who shouts, and then bans',
  everywhere: true,
  conduct({ user }) {
    const { presence } = user;
    const strikes = new Map<string, number>();
    return {
      act() {
        for (const room of presence.rooms.values()) {
          if (room.topic || !presence.isChanop(room)) continue;
          user.send('MODE', room.name, '+nt');
          user.send('TOPIC', room.name, `No shouting, says ${presence.nick}`);
        }
      },
      hear({ type, prefix, params: [target = '', text = ''] }) {
        const room = type === 'PRIVMSG' ? presence.room(target) : undefined;
        if (!room || !presence.isChanop(room) || !/^[A-Z][^a-z]{7,}$/.test(text)) return;
        const { nick, user: username, host } = sourceOf(prefix);
        const mask = `*!${username}@${host}`;
        const count = rememberKey(strikes, mask, (strikes.get(mask) ?? 0) + 1, MAX_OFFENDERS);
        if (count >= STRIKES) user.send('MODE', room.name, '+b', mask);
        user.send('KICK', room.name, nick, 'No shouting');
      },
    };
  },
};

const heckler: Behaviour = {
  summary: 'Shouts, and comes back when it is kicked',
  conduct: (self) => ({ act: () => speak(self, `${self.remark().toUpperCase()}!`) }),
};

const shifter: Behaviour = {
  summary: 'Keeps changing among three nicknames, which collide when a split heals',
  nicks: SHARED_NICKS,
  conduct: ({ user, random }) => ({ act: () => user.send('NICK', random.pick(SHARED_NICKS)) }),
};

const dodger: Behaviour = {
  summary: 'Shouts, and changes its nickname before the KICK can land',
  nicks: SHARED_NICKS,
  conduct: (self) => ({
    act() {
      heckler.conduct(self).act();
      shifter.conduct(self).act();
    },
  }),
};

const prober: Behaviour = {
  summary: 'Sends every CTCP query to somebody in its channel, or with nobody there to itself',
  conduct: (self) => ({
    act() {
      const { user } = self;
      const nick = someone(self) ?? user.presence.nick;
      for (const query of QUERIES)
        user.ctcp(nick, query, query === 'PING' ? String(user.host.unixMs()) : undefined);
    },
  }),
};

const sharer: Behaviour = {
  summary: 'Offers somebody a DCC chat, and after it a file',
  conduct(self) {
    const { user, dcc, random, remark } = self;
    let isDone = false;
    return {
      act() {
        const nick = isDone ? undefined : someone(self);
        if (!nick) return;
        let chat: Chat | undefined;
        dcc.offerChat(nick, {
          idleMs: CHAT_PATIENCE_MS,
          opened(opened) {
            chat = opened;
            chat.send({ type: 'say', text: remark() });
          },
          hear() {
            chat?.send({ type: 'hangUp' });
            user.host.note({ type: 'chatted' });
            isDone = true;
            dcc.offerFile(
              nick,
              user.settings.file ?? { name: 'noise.bin', bytes: random.bytes(SAMPLE_BYTES) },
            );
          },
        });
      },
    };
  },
};

const operator: Behaviour = {
  summary: 'Becomes an IRC operator, and cuts links with SQUIT; needs the setting operators',
  conduct({ user, random }) {
    let servers: string[] = [];
    return {
      act: () => user.send('LINKS'),
      hear({ type, params: [, name = '', uplink] }) {
        const [account] = type === '001' ? operatorsOf(user.settings) : [];
        if (account) user.send('OPER', account.name, account.password);
        if (type === '364' && name !== uplink) remember(servers, name, MAX_SERVERS);
        if (type !== '365') return;
        if (servers.length > 0) user.send('SQUIT', random.pick(servers), 'Rerouting');
        servers = [];
      },
    };
  },
};

export const BEHAVIOURS = {
  chatter,
  moderator,
  heckler,
  shifter,
  dodger,
  prober,
  sharer,
  operator,
};

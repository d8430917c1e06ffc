import type { Random } from '../../../actors/random.js';
import { fromWire, toWire, type IrcLine } from '../../../worlds/irc/codec/line.js';
import type { Note } from '../../../worlds/irc/notes.js';
import { matcher } from '../../../worlds/irc/rules/names.js';
import type { Settings } from '../../../worlds/irc/settings.js';
import type { Bot } from '../../world-module.js';
import { Dcc, type Chat, type ChatPlan } from '../client/dcc/index.js';
import { User } from '../client/index.js';
import { FAREWELL_MS } from '../client/session.js';
import { visit } from './lifecycle.js';
import { NICKS, remarks } from './phrases.js';

const CHAT_IDLE_MS = 30_000;

/** What a character has to work with. */
export interface Self {
  readonly user: User;
  readonly dcc: Dcc;
  readonly random: Random;
  /** The channels that it keeps to, and rejoins. */
  readonly channels: readonly string[];
  readonly remark: () => string;
}

export interface Conduct {
  /** Called after each pause, while it is on line. */
  act(): void;
  hear?(line: IrcLine): void;
}

export interface Behaviour {
  readonly summary: string;
  /** It joins all the channels of the settings, and not one of them. */
  readonly everywhere?: true;
  readonly nicks?: readonly string[];
  readonly conduct: (self: Self) => Conduct;
}

/** The guest's side of a DCC chat: it answers the first line, and leaves the rest to its host. */
function guest({ remark }: Self): ChatPlan {
  let chat: Chat | undefined;
  return {
    idleMs: CHAT_IDLE_MS,
    opened: (opened) => (chat = opened),
    hear: () => {
      chat?.send({ type: 'say', text: remark() });
      chat = undefined;
    },
  };
}

export function botWith({
  summary,
  everywhere,
  nicks = NICKS,
  conduct: conductOf,
}: Behaviour): Bot<Settings, Note> {
  return {
    summary,
    start(host, config) {
      const { random, clock } = host;
      const { settings } = config;
      const nick = settings.nick ?? random.pick(nicks);
      const channels = (everywhere ? settings.channels : [random.pick(settings.channels)]).map(
        toWire,
      );
      const accepted = settings.acceptDcc.map((mask) => matcher(toWire(mask)));
      const tally = { welcomes: 0, reason: 'it was never welcomed' };
      const joinMissing = (): void => {
        const missing = channels.filter((name) => !user.presence.room(name));
        if (missing.length > 0) user.send('JOIN', missing.join(','));
      };

      const user: User = new User(host, config, 'A botworlds bot', {
        hear(line) {
          if (line.type === '001') {
            if (!host.actors.has(actor)) return user.quit('Too late');
            tally.welcomes++;
            actor.send({ type: 'welcomed' });
            joinMissing();
          }
          conduct.hear?.(line);
        },
        offered(offer, from) {
          if (accepted.some((matches) => matches(from))) self.dcc.accept(offer, guest(self));
        },
        lost(reason) {
          tally.reason = fromWire(reason);
          if (host.actors.has(actor)) actor.send({ type: 'lost' });
        },
      });
      const talk = remarks(random);
      const dcc = new Dcc(user, (text) => host.log(`DCC: ${text}`));
      const self: Self = { user, dcc, random, channels, remark: () => talk.next().value };
      const conduct = conductOf(self);

      const around = (ms: number): number => Math.ceil(ms * (0.5 + random.fraction()));
      const actor = host.spawn(visit, {
        name: 'visit',
        input: {
          stayMs: Math.max(
            0,
            settings.stay - clock.now() - random.int(0, Math.min(FAREWELL_MS, settings.stay / 10)),
          ),
          reconnectMs: () => around(settings.reconnect),
          pauseMs: () => around(settings.pause),
          // A stranger that has never let it in is not pestered.
          persists: () => tally.welcomes > 0 || config.roster.some(({ bot }) => bot === undefined),
          dial: () => user.connect(nick),
          act: () => {
            joinMissing();
            conduct.act();
          },
          quit: () => user.quit('Bye'),
        },
        onEnd: () => {
          const { welcomes, reason } = tally;
          const text = `was on line ${welcomes === 1 ? 'once' : `${welcomes} times`}`;
          host.finish(welcomes > 0 ? { ok: true, text } : { ok: false, text: reason });
        },
      });
      return {
        shutDown: () =>
          host.actors.has(actor)
            ? actor.send({ type: 'leave' })
            : host.finish({ ok: true, text: 'had left' }),
      };
    },
  };
}

import { formatAddress, parseAddress, type Address } from '../../actors/network.js';
import { serverOf } from '../../worlds/config.js';
import { ChatView } from '../../worlds/engines/rooms/view/chat-view.js';
import { postNote, type Note } from '../../worlds/engines/stop-and-wait/notes.js';
import type { Wish } from '../../worlds/simp/server/session.js';
import { User } from '../../worlds/simp/server/user.js';
import type { Settings } from '../../worlds/simp/settings.js';
import { chatConsole } from '../engines/console.js';
import type { Player } from '../world-module.js';

export const player: Player<Settings, Note> = {
  scenario: 'simp-play',
  start(host, config) {
    const view = new ChatView('user');
    const hint = (text: string): void => view.write({ text, tone: 'accent' });
    const others = config.roster.filter(({ name }) => name !== host.name);
    const user: User = new User(host, config, {
      ready() {
        hint(`others can call you at ${formatAddress(user.address)}`);
        if (others.length > 0) hint(`you can /call ${others.map(({ name }) => name).join(', ')}`);
        else call(serverOf(config));
      },
      invited: (by) => hint(`${by} invites you: /accept or /decline`),
      noted: (note) => postNote(view, 'you', note),
    });
    const call = (address: Address | undefined): string | void => {
      // A partner is known by the address on its datagrams, so a host's name would never match.
      if (!address || !/^[\d.]+$|:/.test(address.host)) return 'call a user, or IP:PORT';
      if (!user.isFree) return '/leave this chat first';
      hint(`calling ${host.net.nameOf(address)}`);
      user.call(address);
    };
    const find = (whom: string): Address | undefined =>
      others.find(({ name }) => name === whom)?.address ?? parseAddress(whom);
    const wish = (type: Exclude<Wish['type'], 'say'>) => (): string | void =>
      user.wish({ type }) ? undefined : `there is nothing to ${type}`;
    const quit = (): void => user.quit(() => host.finish({ ok: true, text: 'quit' }));
    const commands = {
      'say TEXT': (text: string) => user.say(text),
      'call [WHOM]': (whom?: string) => call(whom ? find(whom) : serverOf(config)),
      accept: wish('accept'),
      decline: wish('decline'),
      leave: wish('leave'),
      quit,
    };
    return { ...chatConsole(commands, () => view.scene()), shutDown: quit };
  },
};

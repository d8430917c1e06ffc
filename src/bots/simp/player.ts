import { formatAddress, parseAddress, type Address } from '../../actors/network.js';
import { serverOf } from '../../worlds/config.js';
import { ChatView } from '../../worlds/engines/rooms/view/chat-view.js';
import { postNote, type Note } from '../../worlds/engines/stop-and-wait/notes.js';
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
    const user = new User(host, config);
    const call = (address: Address | undefined): string | void => {
      // A partner is known by the address on its datagrams, so a host's name would never match.
      if (!address || !/^[\d.]+$|:/.test(address.host)) return 'call a user, or IP:PORT';
      return user.command({ type: 'call', address }) ?? hint(`calling ${host.net.nameOf(address)}`);
    };
    const find = (whom: string): Address | undefined =>
      others.find(({ name }) => name === whom)?.address ?? parseAddress(whom);
    host.subscribe(user.event$, (event) => {
      if (event.type === 'ready') {
        hint(`others can call you at ${formatAddress(event.address)}`);
        if (others.length > 0) hint(`you can /call ${others.map(({ name }) => name).join(', ')}`);
        else call(serverOf(config));
      } else if (event.type === 'invited') {
        hint(`${event.partner} invites you: /accept or /decline`);
      } else if (event.type !== 'connected' && event.type !== 'ended') postNote(view, 'you', event);
    });
    user.open();
    const quit = (): void => user.quit('quit');
    const commands = {
      'say TEXT': (text: string) => user.command({ type: 'say', text }),
      'call [WHOM]': (whom?: string) => call(whom ? find(whom) : serverOf(config)),
      accept: () => user.command({ type: 'accept' }),
      decline: () => user.command({ type: 'decline' }),
      leave: () => user.command({ type: 'leave' }),
      quit,
    };
    return { ...chatConsole(commands, () => view.scene()), shutDown: quit };
  },
};

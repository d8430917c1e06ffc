import { formatAddress, parseAddress, type Address } from '../../../actors/network.js';
import { serverOf } from '../../../worlds/config.js';
import { fromAscii, toAscii } from '../../../worlds/engines/console/ascii.js';
import { chatConsole } from '../../../worlds/engines/console/commands.js';
import { splitText } from '../../../worlds/engines/console/text.js';
import type { Note } from '../../../worlds/engines/stop-and-wait/notes.js';
import { User } from '../../../worlds/simp/server/user.js';
import type { Settings } from '../../../worlds/simp/settings.js';
import { ChatScreen } from '../../engines/chat-screen.js';
import type { Player } from '../../world-module.js';
import { Dialler } from './dialler.js';

/** Some systems send no datagram of over 9 KiB. */
const MAX_PIECE_BYTES = 8192;

export const player: Player<Settings, Note> = {
  scenario: 'simp-play',
  start(host, config) {
    const screen = new ChatScreen(host.clock);
    const hint = (text: string): void => screen.write(text);
    const others = config.roster.filter(({ name }) => name !== host.name);
    const user = new User(host, config);
    const dialler = new Dialler(host, user, hint);
    const call = (address: Address | undefined): string | void => {
      // A partner is known by the address on its datagrams, so a host's name would never match.
      if (!address || !/^[\d.]+$|:/.test(address.host)) return 'call a user, or IP:PORT';
      return dialler.dial(address);
    };
    const find = (whom: string): Address | undefined =>
      others.find(({ name }) => name === whom)?.address ?? parseAddress(whom);
    host.subscribe(user.event$, (event) => {
      if (event.type === 'ready') {
        hint(`others can call you at ${formatAddress(event.address)}`);
        if (others.length > 0) hint(`you can /call ${others.map(({ name }) => name).join(', ')}`);
        else call(serverOf(config));
      } else if (event.type === 'invited') {
        dialler.stop();
        hint(`${event.partner} invites you: /accept or /decline`);
      } else if (event.type === 'said' || event.type === 'told') {
        screen.post({ ...event, text: fromAscii(event.text) });
      } else if (event.type === 'connected') dialler.connected();
      else if (event.type === 'ended') {
        const isOldNews = dialler.isRedialling && event.ending === 'busy';
        if (!isOldNews) screen.post({ type: 'notice', text: event.text });
        dialler.ended(event);
      } else if (event.type === 'refused' ? !dialler.isRedialling : event.type !== 'parted') {
        screen.post(event);
      }
    });
    user.open();
    const quit = (): void => {
      dialler.stop();
      user.quit('quit');
    };
    const commands = {
      'say TEXT': (text: string) =>
        splitText(text, MAX_PIECE_BYTES, (character) => toAscii(character).length)
          .map((piece) => dialler.say(toAscii(piece)))
          .find(Boolean),
      'call [WHOM]': (whom?: string) => call(whom ? find(whom) : serverOf(config)),
      accept: () => user.command({ type: 'accept' }),
      decline: () => user.command({ type: 'decline' }),
      leave: () => dialler.leave(),
      quit,
    };
    return { ...chatConsole(commands), scene: () => screen.scene(), shutDown: quit };
  },
};

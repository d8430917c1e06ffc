import type { Host } from '../../../actors/host.js';
import { fromAscii, toAscii } from '../../engines/console/ascii.js';
import { chatConsole } from '../../engines/console/commands.js';
import type { Note } from '../../engines/stop-and-wait/notes.js';
import type { Program } from '../../world.js';
import { MAX_TEXT_BYTES } from '../codec.js';
import type { Settings } from '../settings.js';
import { session } from './session.js';
import { User } from './user.js';

/** Accepts every invitation, and answers each message, as the conversation needs. */
function serve(host: Host, user: User): void {
  host.subscribe(user.event$, (event) => {
    if (event.type === 'invited') user.command({ type: 'accept' });
    else if (event.type === 'connected') host.log(`in a chat with ${event.partner}`);
    else if (event.type === 'ended') host.log(event.text);
    else if (event.type === 'told') {
      host.log(`${event.from}: ${fromAscii(event.text)}`);
      user.command({ type: 'say', text: `You said: ${event.text}`.slice(0, MAX_TEXT_BYTES) });
    }
  });
}

export function serverWith(machine: typeof session): Program<Settings, Note> {
  return {
    start(host, config) {
      const user = new User(host, config, machine);
      serve(host, user);
      user.open();
      return {
        ...chatConsole({
          'say TEXT': (text) => user.command({ type: 'say', text: toAscii(text) }),
          leave: () => user.command({ type: 'leave' }) && 'you are in no chat',
        }),
        shutDown: () => user.quit('stopped'),
      };
    },
  };
}

export const server = serverWith(session);

import type { Note } from '../../engines/stop-and-wait/notes.js';
import type { Program } from '../../world.js';
import { MAX_TEXT_BYTES } from '../codec.js';
import type { Settings } from '../settings.js';
import { session } from './session.js';
import { User } from './user.js';

/** A user who accepts every invitation, and answers each message, as the conversation needs. */
export function serverWith(machine: typeof session): Program<Settings, Note> {
  return {
    start(host, config) {
      const user: User = new User(
        host,
        config,
        {
          invited: () => user.wish({ type: 'accept' }),
          opened: (partner) => host.log(`in a chat with ${partner}`),
          noted(note) {
            if (note.type !== 'told') return;
            host.log(`${note.from}: ${note.text}`);
            user.say(`You said: ${note.text}`.slice(0, MAX_TEXT_BYTES));
          },
          ended: (_, text) => host.log(text),
        },
        machine,
      );
      return {
        command(line) {
          if (line.trim() !== 'quit') return user.say(line);
          return user.wish({ type: 'leave' }) ? undefined : 'you are in no chat';
        },
        shutDown: () => user.quit(() => host.finish({ ok: true, text: 'stopped' })),
      };
    },
  };
}

export const server = serverWith(session);

import { linesOf } from '../../worlds/rooms-text/codec/files.js';
import { command } from '../../worlds/rooms-text/codec/index.js';
import { protocol, typed } from '../../worlds/rooms-text/codec/protocol.js';
import { PUBLIC_KEY } from '../../worlds/rooms-text/codec/replies.js';
import { roomPlayer } from '../engines/rooms/player.js';
import { MY_KEY, Satchel } from './client.js';

export const player = roomPlayer(
  'rooms-text-lounge',
  protocol,
  ({ me, requests, host, config }, { board, send, inRoom }) => {
    const satchel = new Satchel(me, host, (text) => board.write({ text, tone: 'good' }));
    return {
      react(reply) {
        satchel.react(reply);
        if (!reply.text.startsWith(PUBLIC_KEY)) return;
        for (const room of me.rooms) me.queue(requests.say(room, MY_KEY + satchel.publicKey));
      },
      commands: {
        'nick NAME': (name) => send(typed('NICK', [name])),
        keygen: () => inRoom(() => command('KEYGEN')),
        'secure USER TEXT': (user, text) => {
          const key = satchel.keys.get(user);
          return key ? send(typed('SECURE', [user, key], text)) : `${user} has not told you a key`;
        },
        'file USER [TEXT]': (user, text) => {
          const file = text ? { name: 'note.txt', bytes: Buffer.from(text) } : config.settings.file;
          return file ? send(linesOf(user, file)) : 'give a text, or start with --set file=PATH';
        },
        clear: () => board.clear(),
      },
    };
  },
);

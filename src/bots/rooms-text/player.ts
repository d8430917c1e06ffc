import { linesOf } from '../../worlds/rooms-text/codec/files.js';
import { command } from '../../worlds/rooms-text/codec/index.js';
import { protocol, typed } from '../../worlds/rooms-text/codec/protocol.js';
import { PUBLIC_KEY } from '../../worlds/rooms-text/codec/replies.js';
import { MY_KEY } from '../engines/rooms/client/user.js';
import { roomPlayer } from '../engines/rooms/player.js';
import { decryptions, labelled, storeFiles } from './client.js';

export const player = roomPlayer('rooms-text-lounge', protocol, (person, { requests }) => {
  const { host, config, client, view } = person;
  client.running.receive(decryptions(client.heard$));
  host.subscribe(storeFiles(client.heard$, host.files), (text) =>
    view.write({ text, tone: 'good' }),
  );
  host.subscribe(labelled(client.heard$, PUBLIC_KEY), (key) => {
    person.send(client.user.rooms.map((room) => requests.say(room, MY_KEY + key)));
  });
  return {
    'nick NAME': (name) => person.send(typed('NICK', [name])),
    keygen: () => person.inRoom(() => command('KEYGEN')),
    'secure USER TEXT': (user, text) => {
      const key = client.user.keys.get(user);
      return key
        ? person.send(typed('SECURE', [user, key], text))
        : `${user} has not told you a key`;
    },
    'file USER [TEXT]': (user, text) => {
      const file = text ? { name: 'note.txt', bytes: Buffer.from(text) } : config.settings.file;
      return file ? person.send(linesOf(user, file)) : 'give a text, or start with --set file=PATH';
    },
    clear: () => view.clear(),
  };
});

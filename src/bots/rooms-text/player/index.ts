import { withFile, type Answer } from '../../../worlds/engines/console/commands.js';
import { splitText, tooLong } from '../../../worlds/engines/console/text.js';
import { pieceOf } from '../../../worlds/rooms-text/codec/files.js';
import { command, MAX_LINE, type Message } from '../../../worlds/rooms-text/codec/index.js';
import { protocol, typed } from '../../../worlds/rooms-text/codec/protocol.js';
import { MAX_ROOM, PUBLIC_KEY } from '../../../worlds/rooms-text/codec/replies.js';
import { MAX_SECRET_BYTES } from '../../../worlds/rooms-text/codec/rsa.js';
import type { Settings } from '../../../worlds/rooms-text/settings.js';
import { MY_KEY } from '../../engines/rooms/client/user.js';
import { roomPlayer, type Dialect } from '../../engines/rooms/player.js';
import { nickname } from '../../engines/small-talk.js';
import { decryptions, labelled, storeFiles } from '../client.js';
import { Uploads } from './uploads.js';

const dialect: Dialect<Settings, Message> = {
  scenario: 'rooms-text-lounge',
  protocol,
  maxTargetBytes: MAX_ROOM,
  nameOf: nickname,
  hasEcho: true,
  refusesName: (event) => event.type === 'refused' && event.text.endsWith('already in use'),
  // This has room for the line both as it is sent and as it is passed on.
  split: (text, from, to) =>
    splitText(text, MAX_LINE - Buffer.byteLength(`WHISPER ${to} ${from} :`)),
};

export const player = roomPlayer(dialect, ({ person, requests }) => {
  const { host, config, screen, heard$ } = person;
  const uploads = new Uploads(person);
  host.subscribe(decryptions(heard$), (batch) => person.queue([batch]));
  host.subscribe(heard$, ({ text }) => {
    const piece = pieceOf(text);
    if (!piece) return;
    const [label, doneBytes] = [
      `${piece.name} from ${piece.user}`,
      piece.offset + piece.bytes.length,
    ];
    if (doneBytes < piece.size) screen.transfers.update(label, doneBytes, piece.size);
    else screen.transfers.end(label);
  });
  host.subscribe(storeFiles(heard$, host.files), (text) => screen.write(text, 'good'));
  host.subscribe(labelled(heard$, PUBLIC_KEY), (key) => {
    person.send(person.user.rooms.map((room) => requests.say(room, MY_KEY + key)));
  });
  const sendFile = (user: string, path?: string): Answer => {
    if (path !== undefined) return withFile(config, path, (file) => uploads.add(user, file));
    return config.settings.file
      ? uploads.add(user, config.settings.file)
      : 'usage: /file USER PATH';
  };
  return {
    'nick NAME': (name) => person.send(typed('NICK', [name])),
    keygen: () => person.inRoom(() => person.send(command('KEYGEN'))),
    'secure USER TEXT': (user, text) => {
      const key = person.user.keys.get(user);
      if (!key) return `${user} has not told you a key`;
      const pieces = splitText(text, MAX_SECRET_BYTES);
      return person.sendEach(pieces.map((piece) => typed('SECURE', [user, key], piece)));
    },
    'file USER [PATH]': (user, path?: string) =>
      /^[a-z\d]+$/i.test(user)
        ? (tooLong(user, protocol.maxNameLength) ?? sendFile(user, path))
        : `${user} is no nickname`,
    clear: () => screen.clear(),
  };
});

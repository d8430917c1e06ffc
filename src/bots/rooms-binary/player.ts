import { isQuit } from '../../worlds/engines/console/commands.js';
import { splitText, tooLong } from '../../worlds/engines/console/text.js';
import { FIELD_BYTES, type Message } from '../../worlds/rooms-binary/codec/index.js';
import { login, protocol } from '../../worlds/rooms-binary/codec/protocol.js';
import type { Settings } from '../../worlds/rooms-binary/settings.js';
import { PersonClient } from '../engines/rooms/client/person.js';
import { RoomPlayer, type Dialect } from '../engines/rooms/player.js';
import type { Player } from '../world-module.js';

/** Each field ends in a NUL. */
const roomIn = (field: keyof typeof FIELD_BYTES): number => FIELD_BYTES[field] - 1;

const dialect: Dialect<Settings, Message> = {
  scenario: 'rooms-binary-lounge',
  protocol,
  maxTargetBytes: roomIn('channel'),
  refusesName: (event) => event.type === 'refused' && event.text.endsWith('INVALID_LOGIN'),
  hasGuests: true,
  split: (text) => splitText(text, roomIn('text')),
};

/** Without the setting `password` a person is a guest, until they `/login`. */
export const player: Player<Settings> = {
  scenario: dialect.scenario,
  start(host, config) {
    const { name = '', password } = config.settings;
    if (tooLong(name, roomIn('user')) ?? tooLong(password?.reveal() ?? '', roomIn('password')))
      return host.finish({
        ok: false,
        text: 'needs a name and a password of at most 15 bytes each',
      });
    const person = new PersonClient(host, config, protocol);
    const room = new RoomPlayer(person, dialect);
    /** The account whose password is being asked for. */
    let account: string | undefined;
    host.subscribe(person.event$, (event) => {
      if (event.type === 'named') room.requests = protocol.requests(event.name);
    });
    room.enter();
    const controls = room.controls({
      'login [NAME]': (user = person.user.name || name || host.name) =>
        tooLong(user, roomIn('user')) ?? void (account = user),
    });
    return {
      ...controls,
      secretAsked: () => account && `Password for ${account}`,
      command(line) {
        const user = account;
        account = undefined;
        if (user === undefined || isQuit(line)) return controls.command(line);
        return tooLong(line, roomIn('password')) ?? person.send(login(user, line)) ?? undefined;
      },
    };
  },
};

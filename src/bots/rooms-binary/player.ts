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

const LOGIN_REFUSALS = new Map([
  [
    'LOGIN: RESP_INVALID_LOGIN',
    'the password is wrong, or a guest has that name. /login asks again.',
  ],
  ['LOGIN: RESP_MEMORY_ALLOC', 'the server has no space for another account.'],
]);

const dialect: Dialect<Settings, Message> = {
  scenario: 'rooms-binary-lounge',
  protocol,
  maxTargetBytes: roomIn('channel'),
  refusesName: (event) => event.type === 'refused' && event.text.endsWith('INVALID_LOGIN'),
  hasGuests: true,
  // The server gives both the same answer.
  refused: (wanted, name) =>
    `${wanted} has an account or is in use, so you are the guest ${name}. If the account is yours, type /login.`,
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
    /** The account that was last asked for, and the one that the person is signed in to. */
    let [tried, signedIn] = [room.ownName, ''];
    person.filters.push((event) => {
      const why = event.type === 'refused' && LOGIN_REFUSALS.get(event.text);
      if (why) person.screen.write(`Not signed in as ${tried}: ${why}`, 'warn');
      return Boolean(why);
    });
    host.subscribe(person.heard$, ({ type, response }) => {
      if (type !== 'LOGIN' || response !== 'SUCCESS') return;
      signedIn = tried;
      person.screen.write(`Signed in as ${signedIn}`, 'good');
    });
    room.enter();
    const controls = room.controls({
      'login [NAME]': (user = signedIn || room.ownName) => {
        const refusal = tooLong(user, roomIn('user'));
        if (!refusal) account = user;
        return refusal ?? `If ${user} has no account yet, this password makes one.`;
      },
    });
    return {
      ...controls,
      secretAsked: () => account && `Password for ${account}`,
      command(line) {
        const user = account;
        account = undefined;
        if (user === undefined || isQuit(line)) return controls.command(line);
        tried = user;
        return tooLong(line, roomIn('password')) ?? person.send(login(user, line)) ?? undefined;
      },
    };
  },
};

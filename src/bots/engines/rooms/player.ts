import type { Tagged } from '../../../actors/journal.js';
import type { Protocol, RoomProtocol } from '../../../worlds/engines/rooms/codec/index.js';
import type { BotSettings } from '../../../worlds/engines/rooms/settings.js';
import { ChatView } from '../../../worlds/engines/rooms/view/chat-view.js';
import type { Player } from '../../world-module.js';
import { chatConsole, type Commands } from '../console.js';
import { enter, roomCast, type RoomCast } from './behaviours.js';
import type { Persona } from './client.js';
import { launch, type Cast } from './index.js';
import { Chatter, type Routine, type Step } from './user.js';

const POLL_MS = 300;
const MAX_TYPED_LENGTH = 2000;

/** What a person's commands work with. */
export interface Desk<M> {
  readonly board: ChatView;
  readonly send: (step: Step<M>) => string | undefined;
  /** Sends something to the room in which the person speaks: the one entered or chosen last. */
  readonly inRoom: (phrase: (room: string) => Step<M>) => string | undefined;
  readonly choose: (room: string) => void;
}

/** `routine` is only the opening: the player stays until the person quits. */
export interface Role<M> extends Persona<M> {
  readonly commands: Commands;
  /** What to send, over and over, while the person is in a room. */
  readonly poll?: ((room: string) => M) | undefined;
}

export function chatPlayer<S extends object, M extends Tagged>(
  scenario: string,
  protocol: Protocol<S, M>,
  roleFor: (cast: Cast<S, M>, desk: Desk<M>) => Role<M>,
): Player<S> {
  return {
    scenario,
    start(host, config) {
      const me = new Chatter(protocol.format(config.settings), protocol.interpreter());
      const board = new ChatView('user');
      let chosen = '';
      let quits = false;
      const current = (): string | undefined =>
        me.rooms.has(chosen) ? chosen : [...me.rooms].at(-1);
      const send: Desk<M>['send'] = (step) => {
        if (!me.queue(step)) return 'too much is waiting to be sent';
        wake();
        return undefined;
      };
      const inRoom: Desk<M>['inRoom'] = (phrase) => {
        const room = current();
        return room === undefined ? 'there is nowhere to say that yet' : send(phrase(room));
      };
      const choose = (room: string): void => void (chosen = room);
      me.onNews = (events) => {
        if (events.type === 'joined') choose(events.room);
        if (events.type !== 'told' || events.from !== me.name || !events.room)
          board.post('you', events);
      };
      const role = roleFor({ me, host, config }, { board, send, inRoom, choose });
      function* routine(): Routine<M> {
        yield* role.routine;
        for (let turn = 0; !quits; turn++) {
          const room = [...me.rooms][turn % me.rooms.size];
          yield role.poll && room !== undefined ? role.poll(room) : [];
        }
      }
      const wake = launch({ me, host, config }, { ...role, routine: routine() }, () => POLL_MS);
      const quit = (): void => void (quits = true);
      const title = (): string =>
        `${me.name || 'Not signed in'}${current() ? ` in ${current()}` : ''}`;
      const controls = chatConsole({ ...role.commands, quit }, () =>
        board.scene(undefined, title()),
      );
      return {
        ...controls,
        shutDown: quit,
        command: (line) =>
          line.length > MAX_TYPED_LENGTH ? 'that line is too long' : controls.command?.(line),
      };
    },
  };
}

/** The player of a world with named rooms. `more` adds what is peculiar to the world. */
export function roomPlayer<S extends BotSettings, M extends Tagged>(
  scenario: string,
  protocol: RoomProtocol<S, M>,
  more?: (cast: RoomCast<S, M>, desk: Desk<M>) => Pick<Role<M>, 'commands' | 'react'>,
): Player<S> {
  return chatPlayer(scenario, protocol, (plain, desk) => {
    const cast = roomCast(protocol, plain);
    const { me, requests, lobby } = cast;
    const { send, inRoom, choose } = desk;
    const { create, whisper } = requests;
    const named = (room: string): string =>
      room.startsWith(protocol.roomPrefix) ? room : protocol.roomPrefix + room;
    const about = (phrase: (room: string) => M) => (room?: string) =>
      room ? send(phrase(named(room))) : inRoom(phrase);
    const own = more?.(cast, desk);
    function* routine(): Routine<M> {
      yield* requests.hello;
      yield* enter(me, requests, lobby);
    }
    const commands: Commands = {
      'say TEXT': (text) => inRoom((room) => requests.say(room, text)),
      'join ROOM': (room) =>
        me.rooms.has(named(room)) ? choose(named(room)) : about(requests.join)(room),
      ...(create && { 'create ROOM': about(create) }),
      'leave [ROOM]': about(requests.leave),
      rooms: () => send(requests.rooms),
      'who [ROOM]': about(requests.members),
      ...(whisper && {
        'tell USER TEXT': (user: string, text: string) => send(whisper(user, text)),
      }),
      ...own?.commands,
    };
    return {
      ...own,
      routine: routine(),
      goodbye: () => requests.goodbye,
      poll: requests.read,
      commands,
    };
  });
}

import { concat, map, Subject } from 'rxjs';
import type { Host } from '../../../actors/host.js';
import type { Tagged } from '../../../actors/journal.js';
import type { Protocol, RoomProtocol } from '../../../worlds/engines/rooms/codec/index.js';
import type { BotSettings } from '../../../worlds/engines/rooms/settings.js';
import { ChatView } from '../../../worlds/engines/rooms/view/chat-view.js';
import type { Controls, ProgramConfig } from '../../../worlds/world.js';
import type { Player } from '../../world-module.js';
import { chatConsole, type Commands } from '../console.js';
import { runTasks, type Behaviour, type RoomInput } from './behaviours/index.js';
import { joinLobby } from './behaviours/join.js';
import { ChatClient } from './client/index.js';
import { batchOf, MAX_QUEUED, type Batch, type Leave } from './client/machine.js';
import { roomBehaviour } from './index.js';

const POLL_MS = 300;
const MAX_TYPED_LENGTH = 2000;

/** A person's client and screen. The behaviour is only the opening: it stays until the person quits. */
export class ChatPlayer<S extends object, M extends Tagged> {
  readonly view = new ChatView('user');
  readonly client: ChatClient<S, M>;
  private readonly typed$ = new Subject<Batch | Leave>();
  private chosen = '';

  /** `poll` is sent over and over, for each room in turn. */
  constructor(
    readonly host: Host,
    readonly config: ProgramConfig<S>,
    protocol: Protocol<S, M>,
    behaviour: Behaviour,
    poll?: (room: string) => M,
  ) {
    const input = { goodbye: behaviour.goodbye, meanPauseMs: POLL_MS, random: host.random };
    this.client = new ChatClient(host, config, protocol, input);
    const { running, turn$, event$ } = this.client;
    const poll$ = turn$.pipe(
      map(({ user }, turn) => user.rooms[turn % user.partners.size]),
      map((room) => batchOf(poll && room !== undefined ? poll(room) : [])),
    );
    running.receive(concat(runTasks(host, behaviour, turn$), poll$), this.typed$);
    host.subscribe(event$, (event) => {
      if (event.type === 'joined') this.choose(event.room);
      const isEcho = event.type === 'told' && event.room && event.from === this.client.user.name;
      if (!isEcho) this.view.post('you', event);
    });
  }

  /** The room in which the person speaks: the one entered or chosen last. */
  private get room(): string | undefined {
    const { user } = this.client;
    return user.partners.has(this.chosen) ? this.chosen : user.rooms.at(-1);
  }

  choose(room: string): void {
    this.chosen = room;
  }

  send(requests: M | readonly M[]): string | void {
    const { queue } = this.client.running.snapshot.context;
    if (queue.length >= MAX_QUEUED) return 'too much is waiting to be sent';
    this.typed$.next(batchOf(requests));
  }

  inRoom(requestFor: (room: string) => M): string | void {
    const { room } = this;
    return room === undefined ? 'there is nowhere to say that yet' : this.send(requestFor(room));
  }

  controls(commands: Commands): Controls {
    const quit = (): void => this.typed$.next({ type: 'leave' });
    const title = (): string =>
      `${this.client.user.name || 'Not signed in'}${this.room ? ` in ${this.room}` : ''}`;
    const controls = chatConsole({ ...commands, quit }, () => this.view.scene(undefined, title()));
    return {
      ...controls,
      shutDown: quit,
      command: (line) =>
        line.length > MAX_TYPED_LENGTH ? 'that line is too long' : controls.command?.(line),
    };
  }
}

/** The player of a world with named rooms. `more` adds what is peculiar to the world. */
export function roomPlayer<S extends BotSettings, M extends Tagged>(
  scenario: string,
  protocol: RoomProtocol<S, M>,
  more?: (player: ChatPlayer<S, M>, input: RoomInput<M>) => Commands,
): Player<S> {
  return {
    scenario,
    start(host, config) {
      const behaviour = roomBehaviour(host, config, protocol, [joinLobby]);
      const { say, join, create, leave, rooms, members, whisper, read } = behaviour.input.requests;
      const player = new ChatPlayer(host, config, protocol, behaviour, read);
      const named = (room: string): string =>
        room.startsWith(protocol.roomPrefix) ? room : protocol.roomPrefix + room;
      const about = (requestFor: (room: string) => M) => (room?: string) =>
        room ? player.send(requestFor(named(room))) : player.inRoom(requestFor);
      return player.controls({
        'say TEXT': (text) => player.inRoom((room) => say(room, text)),
        'join ROOM': (room) =>
          player.client.user.partners.has(named(room))
            ? player.choose(named(room))
            : about(join)(room),
        ...(create && { 'create ROOM': about(create) }),
        'leave [ROOM]': about(leave),
        rooms: () => player.send(rooms),
        'who [ROOM]': about(members),
        ...(whisper && { 'tell USER TEXT': (user, text) => player.send(whisper(user, text)) }),
        ...more?.(player, behaviour.input),
      });
    },
  };
}

import type { Tagged } from '../../../actors/journal.js';
import type { Answer, Commands } from '../../../worlds/engines/console/commands.js';
import { tooLong } from '../../../worlds/engines/console/text.js';
import { remember } from '../../../worlds/engines/recent.js';
import type { Requests, RoomProtocol } from '../../../worlds/engines/rooms/codec/index.js';
import type { ChatEvent } from '../../../worlds/engines/rooms/notes.js';
import type { BotSettings } from '../../../worlds/engines/rooms/settings.js';
import type { Secret } from '../../../worlds/settings.js';
import type { Controls } from '../../../worlds/world.js';
import type { Player } from '../../world-module.js';
import { namesakes, personName, renamed } from '../namesakes.js';
import { sequence, signIn } from './behaviours/index.js';
import { joinLobby } from './behaviours/join.js';
import { MAX_QUEUED } from './client/machine.js';
import { PersonClient, type Opening } from './client/person.js';
import type { UserModel } from './client/user.js';

/** Some servers let two users have one name, so a person looks before taking theirs into the lobby. */
const lookAround = sequence('lookAround', {
  listingMembers: ({ requests, lobby }) => requests.members(lobby),
});

/** What a person's client must know of a world with named rooms, besides its protocol. */
export interface Dialect<S extends BotSettings, M extends Tagged> {
  /** The bundled scenario that a local game is played in. */
  readonly scenario: string;
  readonly protocol: RoomProtocol<S, M>;
  /** The longest name of a room, or of another user. */
  readonly maxTargetBytes: number;
  /** A host's name as a user's, where not all of its characters are allowed. */
  readonly nameOf?: (hostName: string, maxLength: number) => string;
  /** Whether this is how a server says that a name is somebody else's. */
  readonly refusesName?: (event: ChatEvent) => boolean;
  /** Its greeting is a login, which a person without a password leaves out. */
  readonly hasGuests?: boolean;
  /** The server sends what is said in a room to its sender too. */
  readonly hasEcho?: boolean;
  /** What to tell a person whose name was refused, where there is more to say than that. */
  readonly refused?: (wanted: string, name: string) => string;
  /** A text from one user to a room or to another, in pieces that each fit in a message. */
  split(text: string, from: string, to: string): string[];
}

/** A person in a world with named rooms, who starts in its lobby under a name that nobody else has. */
export class RoomPlayer<S extends BotSettings, M extends Tagged> {
  /** Under the person's present name. */
  requests: Requests<M>;
  /** The name that the person came with, as far as the protocol allows it. */
  readonly ownName: string;
  private readonly lobby: string;

  constructor(
    readonly person: PersonClient<S, M>,
    private readonly dialect: Dialect<S, M>,
  ) {
    const { protocol, nameOf = personName } = dialect;
    this.ownName = person.config.settings.name ?? nameOf(person.host.name, protocol.maxNameLength);
    this.lobby = `${protocol.roomPrefix}lobby`;
    this.requests = protocol.requests(person.host.name);
    if (dialect.hasEcho ?? this.requests.read) person.filters.push(echoes());
    // Whoever makes a room wants to be in it.
    person.host.subscribe(person.event$, (event) => {
      if (event.type === 'opened' && !person.user.partners.has(event.room))
        person.send(this.requests.join(event.room));
    });
  }

  /** Connects. With a password the name is that of an account, and no other will do. */
  enter(): void {
    const { host, config } = this.person;
    const { protocol } = this.dialect;
    const { name: wanted = host.name, password } = config.settings;
    const first = this.ownName;
    // The first is tried twice: a server that is asked for a name may find that its holder has died.
    const names = password ? [first] : [first, ...namesakes(first, protocol.maxNameLength)];
    this.tryNames(wanted, names, password);
  }

  /** Sends a text to a room or a user, in as many messages as it takes. */
  say(to: string, text: string, requestFor = this.requests.say): Answer {
    const pieces = this.dialect.split(text, this.person.user.name, to);
    return this.person.sendEach(pieces.map((piece) => requestFor(to, piece)));
  }

  /** `more` adds what is peculiar to the world. */
  controls(more: Commands = {}): Controls & { command(line: string): string | undefined } {
    const { person } = this;
    const { protocol, maxTargetBytes } = this.dialect;
    const named = (room: string): string =>
      room.startsWith(protocol.roomPrefix) ? room : protocol.roomPrefix + room;
    const about =
      (type: 'join' | 'create' | 'leave' | 'members') =>
      (room?: string): Answer => {
        const ask = (name: string): Answer =>
          tooLong(name, maxTargetBytes) ?? person.send(this.requests[type]?.(name) ?? []);
        return room ? ask(named(room)) : person.inRoom(ask);
      };
    const tell = (user: string, text: string): Answer =>
      tooLong(user, maxTargetBytes) ?? this.say(user, text, this.requests.whisper);
    return person.controls({
      'say TEXT': (text) => person.inRoom((room) => this.say(room, text)),
      'join ROOM': (room) =>
        person.user.partners.has(named(room)) ? person.choose(named(room)) : about('join')(room),
      ...(this.requests.create && { 'create ROOM': about('create') }),
      'leave [ROOM]': about('leave'),
      rooms: () => person.send(this.requests.rooms),
      'who [ROOM]': about('members'),
      ...(this.requests.whisper && { 'tell USER TEXT': tell }),
      ...more,
    });
  }

  private tryNames(wanted: string, names: readonly string[], password?: Secret): void {
    const { person, lobby, ownName } = this;
    const { protocol, refusesName, hasGuests, refused } = this.dialect;
    const [name = wanted, ...others] = names;
    const requests = (this.requests = protocol.requests(name, password?.reveal()));
    const greets = requests.hello().length > 0 && (password !== undefined || !hasGuests);
    const isTaken = (event: ChatEvent, user: UserModel): boolean =>
      event.type === 'listed'
        ? event.names.includes(name) && !user.partners.has(lobby)
        : refusesName?.(event) === true;
    const opening: Opening = {
      behaviour: {
        tasks: [...(greets ? [signIn] : []), lookAround, joinLobby],
        input: { name, lobby, requests, remarks: 0, random: person.host.random },
        goodbye: () => requests.goodbye,
      },
      // Under the last name the person stays, and sees what the server has against it.
      failsOn: (event, user) => others.length > 0 && isTaken(event, user),
      entered(user) {
        const why = refused && name !== ownName ? refused(ownName, name) : renamed(wanted, name);
        if (user.name && name !== wanted) person.screen.write(why);
        return user.partners.has(lobby);
      },
      failed: () => this.tryNames(wanted, others, password),
    };
    person.open(opening, requests.read);
  }
}

/** Where the person's own messages come back, hides them. Those of a namesake are no echoes. */
function echoes(): (event: ChatEvent) => boolean {
  const unheard: string[] = [];
  let name = '';
  return (event) => {
    if (event.type === 'named') name = event.name;
    if (event.type === 'said') remember(unheard, `${event.room} ${event.text}`, MAX_QUEUED);
    if (event.type !== 'told' || !(event.from === name || isAlias(event.from, name))) return false;
    const at = unheard.indexOf(`${event.room} ${event.text}`);
    return at >= 0 && unheard.splice(at, 1).length > 0;
  };
}

/** A server may tell namesakes apart by a number of its own, as in `ada~2`, and cut a long name for that. */
function isAlias(shown: string, name: string): boolean {
  const stem = /^(.+)~\d+$/.exec(shown)?.[1];
  return stem !== undefined && name.startsWith(stem);
}

/** The player of a world with named rooms. `more` adds the commands that are peculiar to the world. */
export function roomPlayer<S extends BotSettings, M extends Tagged>(
  dialect: Dialect<S, M>,
  more?: (player: RoomPlayer<S, M>) => Commands,
): Player<S> {
  return {
    scenario: dialect.scenario,
    start(host, config) {
      const player = new RoomPlayer(new PersonClient(host, config, dialect.protocol), dialect);
      player.enter();
      return player.controls(more?.(player));
    },
  };
}

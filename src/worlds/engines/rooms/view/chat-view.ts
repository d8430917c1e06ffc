import type { Conversation, Panel, Scene, Table } from '../../../scene.js';
import { cutText, shownLines } from '../../console/text.js';
import { Notables } from '../../notables.js';
import { remember } from '../../recent.js';
import type { ChatEvent } from '../notes.js';
import { NO_LIMITS, Rooms } from '../rooms.js';
import { tellChat } from './story.js';

const MAX_LINES = 200;
const MAX_LINE_LENGTH = 1100;
const MAX_ROWS = 40;
/** A view of a stranger's server believes only so much of it. */
const RULES = { ...NO_LIMITS, maxRooms: 100_000, roomsEach: 1000, lasting: false };

type ChatLine = Conversation['lines'][number];

interface UserRow {
  name: string;
  isNamed?: boolean;
  said: number;
  got: number;
}

/** The conversation so far, and who is where: for a reporter, or as one user's own screen. */
export class ChatView {
  readonly counts = { users: 0, said: 0, delivered: 0, refused: 0, lost: 0 };
  readonly notables = new Notables();
  private readonly lines: ChatLine[] = [];
  private readonly users = new Map<string, UserRow>();
  private readonly departed: UserRow[] = [];
  private lastNotice = '';
  private hasDelivered = false;
  private readonly rooms = new Rooms<string>(RULES);
  /** The users under each name: a reporter has seen what they say, and needs no copies. */
  private readonly names = new Rooms<string>(RULES);

  /** A reporter `seesAll` where it watches at the server. */
  constructor(
    private readonly viewer: 'reporter' | 'user' = 'reporter',
    private readonly seesAll = false,
  ) {}

  /** `who` is any lasting key of the user, and stands for its name until it has one. */
  post(who: string, event: ChatEvent): void {
    if (event.type === 'gone' && !this.users.has(who)) return;
    const user = this.users.get(who) ?? this.admit(who);
    for (const part of this.partsOf(event)) {
      const line = this.lineFor(user.name, part);
      if (line) this.write(line);
    }
    if (this.notables.event$.observed) {
      const isDelivery = event.type === 'told' && event.from !== user.name;
      tellChat(this.notables, event, {
        member: who,
        seesAll: this.seesAll,
        name: user.name,
        isNamed: user.isNamed ?? false,
        isRoomEmpty: event.type === 'joined' && !this.rooms.exists(event.room),
        isFirstDelivery: isDelivery && !this.hasDelivered,
      });
      this.hasDelivered ||= isDelivery;
    }
    this.count(who, user, event);
  }

  write(line: ChatLine): void {
    const isLong = line.text.length > MAX_LINE_LENGTH;
    const text = isLong ? cutText(line.text, MAX_LINE_LENGTH, ({ length }) => length) : line.text;
    remember(this.lines, { ...line, text }, MAX_LINES);
  }

  clear(): void {
    this.lines.length = 0;
  }

  scene(selected?: string, title = 'Conversation'): Scene {
    const conversation: Panel = { kind: 'conversation', title, lines: [...this.lines] };
    if (this.viewer === 'user') return [conversation];
    const rooms = this.rooms.names().slice(0, MAX_ROWS);
    const users = [...this.users].slice(0, MAX_ROWS);
    const roomRows = rooms.map((room) => [room, this.rooms.membersOf(room).size]);
    const userRows = users.map(([who, { name, said, got }]): Table['rows'][number] => [
      who === selected ? { text: `›${name}`, tone: 'accent' } : name,
      said,
      got,
    ]);
    for (const { name, said, got } of this.departed) {
      userRows.push([{ text: `(${name})`, tone: 'dim' }, said, got]);
    }
    const tables: Table[] = [
      { kind: 'table', columns: ['user', 'sent', 'received'], rows: userRows },
      { kind: 'table', columns: ['room', 'members'], rows: roomRows },
    ];
    return [conversation, ...tables.filter(({ rows }) => rows.length > 0)];
  }

  /** A user is shown all of a long text, in several lines. */
  private partsOf(event: ChatEvent): ChatEvent[] {
    if (this.viewer !== 'user' || (event.type !== 'said' && event.type !== 'told')) return [event];
    return shownLines(event.text).map((text) => ({ ...event, text }));
  }

  private admit(who: string): UserRow {
    const user = { name: who, said: 0, got: 0 };
    this.users.set(who, user);
    this.names.join(who, who);
    this.counts.users++;
    return user;
  }

  private count(who: string, user: UserRow, event: ChatEvent): void {
    if (event.type === 'named') {
      [user.name, user.isNamed] = [event.name, true];
      this.names.leaveAll(who);
      this.names.join(event.name, who);
    } else if (event.type === 'said') {
      user.said++;
      this.counts.said++;
    } else if (event.type === 'told') {
      user.got++;
      this.counts.delivered++;
    } else if (event.type === 'gone') {
      this.users.delete(who);
      remember(this.departed, user, MAX_ROWS);
      this.names.leaveAll(who);
      this.rooms.leaveAll(who);
      if (event.lost) this.counts.lost++;
    } else if (event.type === 'joined') this.rooms.join(event.room, who);
    else if (event.type === 'left') this.rooms.leave(event.room, who);
    else if (event.type === 'refused') this.counts.refused++;
  }

  private lineFor(name: string, event: ChatEvent): ChatLine | undefined {
    const own = this.viewer === 'user';
    const about = own ? '' : `${name}: `;
    switch (event.type) {
      case 'named':
        return { text: `${event.name} is here`, tone: 'good' };
      case 'opened':
      case 'joined':
      case 'left':
        return { text: `${name} ${event.type} ${event.room}` };
      case 'said':
        return spoken(name, event.to === undefined ? event.room : `to ${event.to}`, event.text);
      case 'told':
        if (!own && this.names.exists(event.from)) return undefined;
        return spoken(event.from, event.room ?? 'private', event.text);
      case 'listed':
        if (!own) return undefined;
        return {
          text: `${event.room ?? 'rooms'}: ${event.names.join(' ') || 'none'}`,
          tone: 'info',
        };
      case 'refused':
        return { text: about + event.text, tone: 'warn' };
      case 'notice':
        // A reporter needs no copy for each user who was told.
        if (!own && event.text === this.lastNotice) return undefined;
        this.lastNotice = event.text;
        return { text: about + event.text, tone: 'info' };
      case 'gone':
        return event.lost ? { text: `${name} was cut off`, tone: 'bad' } : { text: `${name} quit` };
    }
  }
}

function spoken(from: string, where: string | undefined, text: string): ChatLine {
  return { from, text: where === undefined ? text : `[${where}] ${text}` };
}

import type { Conversation, Panel, Scene } from '../../scene.js';
import { remember } from '../recent.js';
import type { News } from './news.js';
import { NO_LIMITS, Rooms } from './rooms.js';

const MAX_LINES = 200;
const MAX_LINE_LENGTH = 1100;
const MAX_ROWS = 40;
/** A board that watches a stranger's server believes only so much of it. */
const RULES = { ...NO_LIMITS, maxRooms: 100_000, roomsEach: 1000, lasting: false };

type Line = Conversation['lines'][number];

interface User {
  name: string;
  said: number;
  got: number;
}

/** The conversation so far, and who is where: for an onlooker, or as one user's own screen. */
export class Board {
  readonly counts = { users: 0, said: 0, delivered: 0, refused: 0, lost: 0 };
  private readonly lines: Line[] = [];
  private readonly users = new Map<string, User>();
  private readonly rooms = new Rooms<string>(RULES);
  /** The users under each name: an onlooker has seen what they say, and needs no copies. */
  private readonly names = new Rooms<string>(RULES);

  constructor(private readonly viewer: 'onlooker' | 'user' = 'onlooker') {}

  /** `who` is any lasting key of the user, and stands for its name until it has one. */
  post(who: string, news: News): void {
    if (news.type === 'gone' && !this.users.has(who)) return;
    const user = this.users.get(who) ?? this.admit(who);
    const line = this.lineFor(user.name, news);
    if (line) this.write(line);
    this.count(who, user, news);
  }

  write(line: Line): void {
    remember(this.lines, { ...line, text: line.text.slice(0, MAX_LINE_LENGTH) }, MAX_LINES);
  }

  roomsOf(who: string): string[] {
    return [...this.rooms.roomsOf(who)];
  }

  scene(selected?: string, title = 'Conversation'): Scene {
    const talk: Panel = { kind: 'conversation', title, lines: [...this.lines] };
    if (this.viewer === 'user') return [talk];
    const rooms = this.rooms.names().slice(0, MAX_ROWS);
    const users = [...this.users].slice(0, MAX_ROWS);
    const roomRows = rooms.map((room) => [room, this.rooms.membersOf(room).size]);
    const userRows = users.map(([who, { name, said, got }]) => [
      who === selected ? { text: `›${name}`, tone: 'accent' as const } : name,
      said,
      got,
    ]);
    return [
      talk,
      { kind: 'table', title: 'Users', columns: ['user', 'said', 'got'], rows: userRows },
      { kind: 'table', title: 'Rooms', columns: ['room', 'members'], rows: roomRows },
    ];
  }

  private admit(who: string): User {
    const user = { name: who, said: 0, got: 0 };
    this.users.set(who, user);
    this.names.join(who, who);
    this.counts.users++;
    return user;
  }

  private count(who: string, user: User, news: News): void {
    if (news.type === 'named') {
      user.name = news.name;
      this.names.leaveAll(who);
      this.names.join(news.name, who);
    } else if (news.type === 'said') {
      user.said++;
      this.counts.said++;
    } else if (news.type === 'told') {
      user.got++;
      this.counts.delivered++;
    } else if (news.type === 'gone') {
      this.users.delete(who);
      this.names.leaveAll(who);
      this.rooms.leaveAll(who);
      if (news.lost) this.counts.lost++;
    } else if (news.type === 'joined') this.rooms.join(news.room, who);
    else if (news.type === 'left') this.rooms.leave(news.room, who);
    else if (news.type === 'refused') this.counts.refused++;
  }

  private lineFor(name: string, news: News): Line | undefined {
    const own = this.viewer === 'user';
    const about = own ? '' : `${name}: `;
    switch (news.type) {
      case 'named':
        return { text: `${news.name} is here`, tone: 'good' };
      case 'joined':
      case 'left':
        return { text: `${name} ${news.type} ${news.room}` };
      case 'said':
        return spoken(name, news.to === undefined ? news.room : `to ${news.to}`, news.text);
      case 'told':
        if (!own && this.names.exists(news.from)) return undefined;
        return spoken(news.from, news.room ?? 'private', news.text);
      case 'listed':
        if (!own) return undefined;
        return { text: `${news.room ?? 'rooms'}: ${news.names.join(' ') || 'none'}`, tone: 'info' };
      case 'refused':
        return { text: about + news.text, tone: 'warn' };
      case 'notice':
        return { text: about + news.text, tone: 'info' };
      case 'gone':
        return news.lost ? { text: `${name} was cut off`, tone: 'bad' } : { text: `${name} quit` };
    }
  }
}

function spoken(from: string, where: string | undefined, text: string): Line {
  return { from, text: where === undefined ? text : `[${where}] ${text}` };
}

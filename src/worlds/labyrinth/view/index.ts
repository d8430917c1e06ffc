import type { Entry } from '../../../actors/journal.js';
import { remember } from '../../engines/recent.js';
import type { Conversation, Scene } from '../../scene.js';
import type { Json, Reporter, RunInfo } from '../../world.js';
import type { Message } from '../codec/messages.js';
import { Ledger, type Account } from '../invariants/model.js';
import type { Note } from '../notes.js';
import { MAX_LINES, Memory } from '../rules/knowledge.js';
import { GEAR, keyOf, scan, step } from '../rules/maze.js';
import type { Settings } from '../settings.js';
import { sceneOfMatch, sceneOfMemory } from './scene.js';
import { placed, type Standing } from './standings.js';

const SUMMARISED = 8;

type Seen = Entry<Message, Note>;

function outcomeOf(standings: readonly Standing[], turns: number): Record<string, Json> {
  return {
    winner: standings.find(({ status }) => status === 'won')?.member ?? null,
    turns,
    deaths: standings.filter(({ status }) => status === 'dead').length,
    standings: placed(standings),
  };
}

function summaryOf(standings: readonly Standing[], turns: number): string[] {
  const [first, ...rest] = placed(standings);
  if (!first) return ['Nobody played'];
  const fate = ({ member, status, gold }: Standing): string =>
    `${member} ${status === 'dead' ? 'was killed' : status === 'left' ? 'left' : `had ${gold} gold`}`;
  const won = first.status === 'won';
  const others = won ? rest : [first, ...rest];
  const more = others.length > SUMMARISED ? [`and ${others.length - SUMMARISED} more`] : [];
  return [
    won
      ? `${first.member} escaped with ${first.gold} gold in turn ${turns}`
      : `Nobody had escaped after ${turns} turns`,
    [...others.slice(0, SUMMARISED).map(fate), ...more].join(', '),
  ].filter(Boolean);
}

/** What a message does, in a few words, before the ledger has seen it. */
function storyOf({ match, pending, at, hitPoints }: Account, message: Message): string | undefined {
  if (message.type === 'win') return 'escapes!';
  if (message.type === 'lose') return hitPoints > 0 ? undefined : 'dies';
  if (message.type === 'treasureMod' && message.by > 0) return `takes $${message.by}`;
  if (message.type === 'hitMod' && message.by > 0) return 'heals';
  if (pending?.type === 'pickUp' && message.type === 'succeed') {
    const item = GEAR.get(match.tileAt(at));
    return item && `takes the ${item}`;
  }
  const target = pending?.type === 'attack' && match.occupant(step(at, pending.direction));
  return target ? `${message.type === 'succeed' ? 'hits' : 'misses'} ${target.name}` : undefined;
}

/** Watches at the server, and so sees everything. */
class Gallery implements Reporter<Message, Note> {
  private readonly ledger: Ledger;
  private readonly seen = new WeakMap<Account, Set<number>>();
  private readonly lines: Conversation['lines'][number][] = [];
  private readonly finished = new Set<string>();
  private won = false;

  constructor(settings: Settings) {
    this.ledger = new Ledger(settings);
  }

  see(entry: Seen): void {
    if (entry.type === 'finish') this.finished.add(entry.host);
    if (entry.host !== 'server') return;
    if (entry.type === 'note' && entry.note.type === 'game') this.won = false;
    if (entry.type === 'sent' || entry.type === 'heard') {
      const account = this.ledger.byLink.get(entry.link);
      if (account) this.follow(account, entry.message);
    }
    this.ledger.see(entry);
  }

  /** A bot that comes too late would otherwise start a second game. */
  isOver(): boolean {
    return this.won && this.standings.every(({ member }) => this.finished.has(member));
  }

  outcome(): Record<string, Json> {
    return outcomeOf(this.standings, this.ledger.match?.turns ?? 0);
  }

  summary(): string[] {
    return summaryOf(this.standings, this.ledger.match?.turns ?? 0);
  }

  scene(selected: string | undefined): Scene {
    const { match } = this.ledger;
    if (!match) return [];
    const followed = match.accounts.findLast(({ peer }) => peer === selected);
    const seen = followed && this.seen.get(followed);
    return sceneOfMatch({ match, followed, seen, lines: this.lines });
  }

  private get standings(): Standing[] {
    const accounts = this.ledger.match?.accounts ?? [];
    return accounts.map(({ peer, status, gold }) => ({ member: peer, status, gold }));
  }

  private follow(account: Account, message: Message): void {
    const { name, seat, at } = account;
    if (message.type === 'lookReply') {
      const seen = this.seen.get(account) ?? new Set();
      this.seen.set(account, seen);
      return scan(message.rows, at, (cell) => seen.add(keyOf(cell)));
    }
    this.won ||= message.type === 'win';
    const story = storyOf(account, message);
    if (story) remember(this.lines, { text: `${name} ${story}`, tone: seat }, MAX_LINES);
    if (message.type === 'shout')
      remember(this.lines, { from: name, text: message.text }, MAX_LINES);
  }
}

/** Watches bots on a stranger's server, and so knows only what they do. */
function overShoulders({ settings, members }: RunInfo<Settings>): Reporter<Message, Note> {
  const memories = new Map(members.map(({ name }) => [name, new Memory(settings)]));
  const gone = new Set<string>();
  const standings = (): Standing[] =>
    Array.from(memories, ([member, { ending, hitPoints, gold }]) => {
      const status = hitPoints > 0 ? (ending ?? (gone.has(member) ? 'left' : 'playing')) : 'dead';
      return { member, status, gold };
    });
  const turns = (): number => [...memories.values()].reduce((sum, { turns }) => sum + turns, 0);
  return {
    see(entry) {
      if (entry.type === 'finish') gone.add(entry.host);
      if (entry.type === 'sent' || entry.type === 'heard') {
        memories.get(entry.host)?.follow(entry.message);
      }
    },
    outcome: () => outcomeOf(standings(), turns()),
    summary: () => summaryOf(standings(), turns()),
    scene(selected) {
      const name = selected && memories.has(selected) ? selected : (members[0]?.name ?? '');
      const memory = memories.get(name);
      return memory ? sceneOfMemory(memory, name) : [];
    },
  };
}

export function reporter(runInfo: RunInfo<Settings>): Reporter<Message, Note> {
  const hasServer = runInfo.members.some(({ bot }) => bot === undefined);
  return hasServer ? new Gallery(runInfo.settings) : overShoulders(runInfo);
}

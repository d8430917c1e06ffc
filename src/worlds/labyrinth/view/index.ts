import type { Entry } from '../../../actors/journal.js';
import { remember } from '../../engines/recent.js';
import type { Conversation, Scene } from '../../scene.js';
import type { Json, Reporter, RunInfo } from '../../world.js';
import type { Message } from '../codec/messages.js';
import { ServerModel, type PlayerModel } from '../invariants/model.js';
import type { Note } from '../notes.js';
import { knowledgeOf, learn, MAX_LINES } from '../rules/knowledge.js';
import { GEAR, keyOf, scan, step } from '../rules/maze.js';
import type { Settings } from '../settings.js';
import { sceneOfGame, sceneOfKnowledge } from './scene.js';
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

/** What a message does, in a few words, before the model has seen it. */
function storyOf(
  { game, pending, at, hitPoints }: PlayerModel,
  message: Message,
): string | undefined {
  if (message.type === 'win') return 'escapes!';
  if (message.type === 'lose') return hitPoints > 0 ? undefined : 'dies';
  if (message.type === 'treasureMod' && message.by > 0) return `takes $${message.by}`;
  if (message.type === 'hitMod' && message.by > 0) return 'heals';
  if (pending?.type === 'pickUp' && message.type === 'succeed') {
    const item = GEAR.get(game.tileAt(at));
    return item && `takes the ${item}`;
  }
  const target = pending?.type === 'attack' && game.occupant(step(at, pending.direction));
  return target ? `${message.type === 'succeed' ? 'hits' : 'misses'} ${target.name}` : undefined;
}

/** Watches at the server, and so sees everything. */
class ServerReporter implements Reporter<Message, Note> {
  private readonly model: ServerModel;
  private readonly seen = new WeakMap<PlayerModel, Set<number>>();
  private readonly lines: Conversation['lines'][number][] = [];
  private readonly finished = new Set<string>();
  private won = false;

  constructor(settings: Settings) {
    this.model = new ServerModel(settings);
  }

  see(entry: Seen): void {
    if (entry.type === 'finish') this.finished.add(entry.host);
    if (entry.host !== 'server') return;
    if (entry.type === 'note' && entry.note.type === 'game') this.won = false;
    if (entry.type === 'sent' || entry.type === 'heard') {
      const player = this.model.byLink.get(entry.link);
      if (player) this.follow(player, entry.message);
    }
    this.model.see(entry);
  }

  /** A bot that comes too late would otherwise start a second game. */
  isOver(): boolean {
    return this.won && this.standings.every(({ member }) => this.finished.has(member));
  }

  outcome(): Record<string, Json> {
    return outcomeOf(this.standings, this.model.game?.turns ?? 0);
  }

  summary(): string[] {
    return summaryOf(this.standings, this.model.game?.turns ?? 0);
  }

  scene(selected: string | undefined): Scene {
    const { game } = this.model;
    if (!game) return [];
    const followed = game.players.findLast(({ peer }) => peer === selected);
    const seen = followed && this.seen.get(followed);
    return sceneOfGame({ game, followed, seen, lines: this.lines });
  }

  private get standings(): Standing[] {
    const players = this.model.game?.players ?? [];
    return players.map(({ peer, status, gold }) => ({ member: peer, status, gold }));
  }

  private follow(player: PlayerModel, message: Message): void {
    const { name, order, at } = player;
    if (message.type === 'lookReply') {
      const seen = this.seen.get(player) ?? new Set();
      this.seen.set(player, seen);
      return scan(message.rows, at, (cell) => seen.add(keyOf(cell)));
    }
    this.won ||= message.type === 'win';
    const story = storyOf(player, message);
    if (story) remember(this.lines, { text: `${name} ${story}`, tone: order }, MAX_LINES);
    if (message.type === 'shout')
      remember(this.lines, { from: name, text: message.text }, MAX_LINES);
  }
}

/** Watches bots on somebody else's server, and so knows only what they do. */
function clientReporter({ settings, members }: RunInfo<Settings>): Reporter<Message, Note> {
  const known = new Map(members.map(({ name }) => [name, knowledgeOf(settings)]));
  const gone = new Set<string>();
  const standings = (): Standing[] =>
    Array.from(known, ([member, { ending, hitPoints, gold }]) => {
      const status = hitPoints > 0 ? (ending ?? (gone.has(member) ? 'left' : 'playing')) : 'dead';
      return { member, status, gold };
    });
  const turns = (): number => [...known.values()].reduce((sum, { turns }) => sum + turns, 0);
  return {
    see(entry) {
      if (entry.type === 'finish') gone.add(entry.host);
      const before = known.get(entry.host);
      if (before && (entry.type === 'sent' || entry.type === 'heard')) {
        known.set(entry.host, learn(before, entry.message));
      }
    },
    outcome: () => outcomeOf(standings(), turns()),
    summary: () => summaryOf(standings(), turns()),
    scene(selected) {
      const name = selected && known.has(selected) ? selected : (members[0]?.name ?? '');
      const knowledge = known.get(name);
      return knowledge ? sceneOfKnowledge(knowledge, name) : [];
    },
  };
}

export function reporter(runInfo: RunInfo<Settings>): Reporter<Message, Note> {
  const hasServer = runInfo.members.some(({ bot }) => bot === undefined);
  return hasServer ? new ServerReporter(runInfo.settings) : clientReporter(runInfo);
}

import type { RunInfo } from '../../checker.js';
import { Notables } from '../../engines/notables.js';
import { remember } from '../../engines/recent.js';
import type { Conversation } from '../../scene.js';
import type { NotableEvent, Reporter } from '../../world.js';
import type { Message } from '../codec.js';
import type { Note } from '../notes.js';
import { knowledgeOf, learn } from '../rules/knowledge.js';
import { GEAR, keyOf, scan, step } from '../rules/maze.js';
import type { Settings } from '../settings.js';
import { EMPTY_LOG, logged, MAX_LINES, type Log } from './log.js';
import { ServerModel, type PlayerModel, type Status } from './model.js';
import { sceneOfGame, sceneOfKnowledge } from './scene.js';
import { outcomeOf, summaryOf, type Score, type Standing } from './standings.js';
import { deedOf, ownDeedOf } from './story.js';

/** What a message did, before the model has seen it. The past tense fits any name, even `you`. */
function storyOf(
  { game, pending, at, hitPoints }: PlayerModel,
  message: Message,
): string | undefined {
  if (message.type === 'win') return 'escaped!';
  if (message.type === 'lose') return hitPoints > 0 ? undefined : 'died';
  if (message.type === 'treasureMod' && message.by > 0) return `took $${message.by}`;
  if (message.type === 'hitMod' && message.by > 0) return 'healed';
  if (pending?.type === 'pickUp' && message.type === 'succeed') {
    const item = GEAR.get(game.tileAt(at));
    return item && `took the ${item}`;
  }
  const target = pending?.type === 'attack' && game.occupant(step(at, pending.direction));
  return target ? `${message.type === 'succeed' ? 'hit' : 'missed'} ${target.name}` : undefined;
}

/** Every win and death is told, however many players pick things up. */
function tell(notables: Notables, { type }: Message, event: NotableEvent): void {
  if (type === 'win' || type === 'lose') notables.tell(event);
  else notables.routine('finds', event, 20);
}

/** Watches at the server, and so sees everything. */
function serverReporter({ settings, members }: RunInfo<Settings>): Reporter<Message, Note> {
  const bots = members.filter(({ bot }) => bot).map(({ name }) => name);
  const model = new ServerModel(settings, bots);
  const seenBy = new WeakMap<PlayerModel, Set<number>>();
  const lines: Conversation['lines'][number][] = [];
  const finished = new Set<string>();
  let achieved = false;
  const notables = new Notables();
  /** A death follows at once on the attack that caused it. */
  let attacker: PlayerModel | undefined;
  const players = (): PlayerModel[] => model.game?.players ?? [];
  const score = (): Score => ({
    standings: players().map(({ peer, status, gold, turns }) => ({
      member: peer,
      status,
      gold,
      turns,
    })),
    turns: model.game?.turns ?? 0,
  });
  const follow = (player: PlayerModel, message: Message): void => {
    const { name, mark, at } = player;
    if (message.type === 'lookReply') {
      const seen = seenBy.get(player) ?? new Set();
      seenBy.set(player, seen);
      return scan(message.rows, at, (cell) => seen.add(keyOf(cell)));
    }
    achieved ||= message.type === 'win' || message.type === 'treasureMod';
    if (message.type === 'attack') attacker = player;
    const deed = deedOf(player, message, attacker);
    if (deed)
      tell(notables, message, { ...deed, text: `${name} ${deed.text}`, member: player.peer });
    const story = storyOf(player, message);
    if (story) remember(lines, { text: `${name} ${story}`, tone: mark.tone }, MAX_LINES);
    if (message.type === 'shout') remember(lines, { from: name, text: message.text }, MAX_LINES);
  };
  return {
    notable$: notables.event$,
    see(entry) {
      if (entry.type === 'finish') finished.add(entry.host);
      if (entry.host !== 'server') return;
      notables.nowMs = entry.t;
      if (entry.type === 'note' && entry.note.type === 'joined') {
        const { peer: member } = entry.note;
        notables.routine(
          'arrivals',
          { text: `${member} entered the labyrinth`, tone: 'dim', member },
          4,
        );
      } else if (entry.type === 'close') {
        const { status, name, peer: member } = model.byLink.get(entry.link) ?? {};
        if (status === 'playing')
          notables.routine('departures', { text: `${name} left the game`, tone: 'warn', member });
      }
      if (entry.type === 'sent' || entry.type === 'heard') {
        const player = model.byLink.get(entry.link);
        if (player) follow(player, entry.message);
      }
      model.see(entry);
    },
    // A bot that comes too late would otherwise start a second game.
    isOver: () =>
      players().some(({ status }) => status === 'won') &&
      players().every(({ peer }) => finished.has(peer)),
    achieved: () => achieved,
    outcome: () => outcomeOf(score()),
    summary: () => summaryOf(score()),
    markOf: (member) => (bots.includes(member) ? model.marks.of(member) : undefined),
    scene(selected, nowMs) {
      const followed = players().findLast(({ peer }) => peer === selected);
      const seen = followed && seenBy.get(followed);
      return model.game ? sceneOfGame(model.game, lines, nowMs, followed, seen) : [];
    },
  };
}

/** Watches bots on somebody else's server, and so knows only what they do. */
function clientReporter({ settings, members }: RunInfo<Settings>): Reporter<Message, Note> {
  const known = new Map(members.map(({ name }) => [name, knowledgeOf(settings)]));
  const logs = new Map<string, Log>();
  const logOf = (name: string): Log => logs.get(name) ?? EMPTY_LOG;
  const gone = new Set<string>();
  const notables = new Notables();
  const score = (): Score => {
    const standings = Array.from(known, ([member, { ending, gold, turns }]): Standing => {
      const status = ending ?? (gone.has(member) ? 'left' : 'playing');
      return { member, status: status === 'turnedAway' ? 'left' : status, gold, turns };
    });
    const has = (wanted: Status): boolean => standings.some(({ status }) => status === wanted);
    const turns = standings.reduce((sum, each) => sum + each.turns, 0);
    return { standings, turns, isPartial: true, isLostToStranger: has('lost') && !has('won') };
  };
  return {
    notable$: notables.event$,
    see(entry) {
      notables.nowMs = entry.t;
      if (entry.type === 'finish') gone.add(entry.host);
      const before = known.get(entry.host);
      if (before && (entry.type === 'sent' || entry.type === 'heard')) {
        logs.set(entry.host, logged(logOf(entry.host), entry.message, before));
        const { host: member, message } = entry;
        const after = learn(before, message);
        known.set(member, after);
        const deed = ownDeedOf(before, message, after);
        if (deed) tell(notables, message, { ...deed, text: `${member} ${deed.text}`, member });
      }
    },
    outcome: () => outcomeOf(score()),
    summary: () => summaryOf(score()),
    scene(selected) {
      const name = selected && known.has(selected) ? selected : (members[0]?.name ?? '');
      const knowledge = known.get(name);
      return knowledge ? sceneOfKnowledge(knowledge, logOf(name), name) : [];
    },
  };
}

export function reporter(runInfo: RunInfo<Settings>): Reporter<Message, Note> {
  const hasServer = runInfo.members.some(({ bot }) => bot === undefined);
  return hasServer ? serverReporter(runInfo) : clientReporter(runInfo);
}

import type { Entry } from '../../actors/journal.js';
import type { Spectator, Stage } from '../world.js';
import { Fight } from './fight.js';
import { isResponse, noticeFor, type Message, type Request } from './messages.js';
import type { Note } from './notes.js';
import { sceneOf } from './scene.js';
import type { Settings } from './settings.js';
import { Standings, inPlay, type Fighter } from './standings.js';

/** The last request on a connection, and the robots that leave with it. */
interface Line {
  request?: Request;
  readonly fighters: Set<Fighter>;
}

/** Follows the server's end of each connection, or the clients' when the server is a stranger's. */
export function spectator({ members, settings }: Stage<Settings>): Spectator<Message, Note> {
  const atServer = members.some(({ bot }) => bot === undefined);
  const standings = new Standings(members.filter(({ bot }) => bot).map(({ name }) => name));
  const fight = new Fight(standings);
  const lines = new Map<string, Line>();
  const isOver = (): boolean => atServer && standings.isDecided;

  const follow = (line: Line, message: Message): void => {
    if (!isResponse(message)) {
      line.request = message.type === 'invalid' ? undefined : message;
    } else if (message.type === 'ok') {
      const victim = noticeFor(message);
      if (victim === undefined && line.request) fight.answered(line.request, message);
      else if (victim !== undefined && !atServer) fight.notified(standings.of(victim), message.state);
      if (line.request?.type !== 'launch') return;
      for (const fighter of line.fighters) if (fighter.out) line.fighters.delete(fighter);
      line.fighters.add(standings.of(line.request.robot));
    }
  };
  const leave = (link: string): void => {
    for (const fighter of lines.get(link)?.fighters ?? []) fight.out(fighter, 'left', 'has left');
    lines.delete(link);
  };
  const traffic = (entry: Entry<Message, Note>): void => {
    if (entry.type === 'open') lines.set(entry.link, { fighters: new Set() });
    else if (entry.type === 'close') leave(entry.link);
    else if (entry.type === 'note') fight.noted(entry.note);
    else if (entry.type === 'stop' && entry.crashed && atServer) [...lines.keys()].forEach(leave);
    else if (entry.type === 'sent' || entry.type === 'heard') {
      const line = lines.get(entry.link);
      if (line) follow(line, entry.message);
    }
  };

  return {
    see(entry) {
      fight.nowMs = entry.t;
      if ((entry.host === 'server') === atServer) traffic(entry);
      // The server may not know yet that a bot is gone, or may never have met it.
 const gone = entry.type === 'finish' || entry.type === 'error' || (entry.type === 'stop' && entry.crashed);
 const fighter = gone && standings.find(entry.host);
      if (fighter && !isOver()) fight.out(fighter, 'left', 'has left');
    },
    isOver,
    outcome: () => ({
      winner: standings.winner()?.name ?? null,
      survivors: standings.all.filter(inPlay).length,
      ...fight.counts,
      places: Object.fromEntries(standings.places().map(({ fighter, place }) => [fighter.name, place])),
    }),
    summary() {
      const { shots, hits, explosions } = fight.counts;
      return [resultOf(standings), `Shots: ${shots}, hits: ${hits}, mines set off: ${explosions}`];
    },
    scene: (selected, nowMs) =>
      sceneOf(fight, {
        selected,
        nowMs,
        flashMs: Math.max(250, 0.7 * settings.think),
        winner: isOver() ? standings.winner() : undefined,
      }),
  };
}

function resultOf(standings: Standings): string {
  const winner = standings.winner();
  if (!winner) return 'Nobody wins';
  const how = standings.isDecided ? 'as the last robot standing' : 'on points';
  return `${winner.name} wins ${how} (kills: ${winner.kills}, hits: ${winner.hits})`;
}

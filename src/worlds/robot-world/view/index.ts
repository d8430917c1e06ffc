import type { Entry } from '../../../actors/journal.js';
import type { RunInfo } from '../../checker.js';
import { counted, listed } from '../../engines/words.js';
import type { Reporter } from '../../world.js';
import { ERRORS, noticeFor, PERSON, type Message, type Request } from '../codec/messages.js';
import type { Note } from '../notes.js';
import type { Settings } from '../settings/index.js';
import { isResponse } from './describe.js';
import { Fight } from './fight.js';
import { sceneOf } from './scene.js';
import { inPlay, Standings, type Fighter } from './standings.js';

const MAX_FATES = 20;
const FATES: Readonly<Record<string, string>> = {
  fell: 'fell into a pit',
  mined: 'went down on a mine',
  left: 'left the fight',
};

/** Follows the server's end of each connection, or the clients' when the server is a stranger's. */
export function reporter({ members, settings }: RunInfo<Settings>): Reporter<Message, Note> {
  const atServer = members.some(({ bot }) => bot === undefined);
  const standings = new Standings(members.filter(({ bot }) => bot).map(({ name }) => name));
  const fight = new Fight(standings);
  /** The last one on each connection. */
  const requests = new Map<string, Request>();
  /** By connection. They have no place in the fight, and a shot at one counts as a miss. */
  const scouts = new Map<string, string>();
  let hasActed = false;
  const isDecided = (): boolean => atServer && standings.isDecided;
  /** Clients cannot tell who else is in the world, or how they fare. */
  const winner = (): Fighter | undefined => (atServer ? standings.winner() : fight.declared);
  const isKnown = ({ kit }: Fighter): boolean => atServer || kit !== undefined;
  let over = false;
  /** The run's own people who still play. Each gets to hear how the round has ended. */
  const people = new Set<Fighter>();
  /** All the others have only left, so the server tells of no win. */
  const isWalkover = (): boolean => standings.all.every(({ out }) => !out || out.how === 'left');

  const follow = (link: string, message: Message): void => {
    if (message.type === 'launch' && standings.isScouting(message)) scouts.set(link, message.robot);
    if (
      message.type === 'launch' &&
      message.kind === PERSON &&
      members.some(({ name }) => name === message.robot)
    )
      people.add(standings.of(message.robot));
    if (message.type === 'invalid' || scouts.has(link)) return;
    if (!isResponse(message)) return void requests.set(link, message);
    if (!atServer && message.type === 'error' && message.message === ERRORS.noRobot) {
      const fighter = standings.find(requests.get(link)?.robot ?? '');
      if (fighter && inPlay(fighter)) fight.destroyed(fighter);
    }
    if (message.type !== 'ok') return;
    const [victim, request] = [noticeFor(message), requests.get(link)];
    if (victim === undefined && request) {
      const { robot } = message.data;
      const hitsScout = robot !== undefined && [...scouts.values()].includes(robot);
      fight.answered(
        link,
        request,
        hitsScout ? { ...message, data: { message: 'Miss' } } : message,
      );
      hasActed ||= 'steps' in request || request.type === 'fire';
    } else if (victim !== undefined && !atServer) {
      fight.notified(standings.of(victim), message.state);
    }
  };
  const leave = (leaves: (fighter: Fighter) => boolean): void => {
    for (const fighter of standings.all.filter(leaves))
      fight.out(fighter, 'left', `${fighter.name} left`);
  };
  const traffic = (entry: Entry<Message, Note>): void => {
    if (entry.type === 'close') scouts.delete(entry.link);
    else if (entry.type === 'stop' && atServer) scouts.clear();
    if (entry.type === 'sent' || entry.type === 'heard') follow(entry.link, entry.message);
    else if (entry.type === 'note') fight.noted(entry.note);
    else if (entry.type === 'stop' && entry.crashed && atServer) leave(inPlay);
    else if (entry.type === 'close' && requests.delete(entry.link))
      leave(({ link }) => link === entry.link);
  };

  /** Null for a draw. A server with no bots of its own has round after round, each won at a death. */
  const latestWinner = (): Fighter | null | undefined => {
    if (!atServer) return fight.declared;
    return isDecided() ? (standings.winner() ?? null) : standings.roundWinner;
  };
  let toldWinner = latestWinner();
  const tellWin = (): void => {
    const latest = latestWinner();
    if (latest === toldWinner) return;
    toldWinner = latest;
    if (latest === undefined) return;
    const text = latest ? fateOf(latest, true) : 'no robot was left standing';
    fight.notables.tell({ text, tone: 'good', member: latest?.name });
  };

  return {
    notable$: fight.notables.event$,
    see(entry) {
      fight.notables.nowMs = entry.t;
      if ((entry.host === 'server') === atServer) traffic(entry);
      // The server may not know yet that a bot is gone, or may never have met it.
      const gone =
        entry.type === 'finish' ||
        entry.type === 'error' ||
        (entry.type === 'stop' && entry.crashed);
      const fighter = gone && standings.find(entry.host);
      if (fighter) people.delete(fighter);
      if (fighter && !isDecided()) fight.out(fighter, 'left', `${fighter.name} left`);
      tellWin();
      // The winner gets to hear of its last shot.
      if (entry.type === 'heard' && isDecided()) over ||= standings.winner()?.name === entry.host;
    },
    isOver: () => over && (people.size === 0 || isWalkover()),
    achieved: () => hasActed,
    outcome: () => ({
      winner: winner()?.name ?? null,
      survivors: standings.all.filter(inPlay).length,
      ...fight.counts,
      places: Object.fromEntries(
        standings
          .places()
          .filter(({ fighter }) => isKnown(fighter))
          .map(({ fighter, place }) => [fighter.name, place]),
      ),
    }),
    summary() {
      const { shots, hits, explosions } = fight.counts;
      const counts = `${counted(shots, 'shot')}, ${counted(hits, 'hit')} and ${counted(explosions, 'mine')} set off`;
      if (atServer) return [resultOf(standings), ...survivorsOf(standings), `In all: ${counts}`];
      const own = standings.all.filter(isKnown).slice(0, MAX_FATES);
      return [...own.map((each) => fateOf(each, each === winner())), `Of our own: ${counts}`];
    },
    markOf: (member) => standings.find(member)?.mark,
    scene: (selected, nowMs) =>
      sceneOf(fight, {
        selected,
        nowMs,
        flashMs: Math.max(250, 0.7 * settings.think),
        winner: isDecided() ? standings.winner() : atServer ? undefined : winner(),
        isWhole: atServer,
      }),
  };
}

function fateOf({ name, out, kills, hits }: Fighter, hasWon: boolean): string {
  const loss = out ? (FATES[out.how] ?? 'went down') : 'stayed in the fight';
  return `${name} ${hasWon ? 'won as the last robot standing' : loss} (kills: ${kills}, hits: ${hits})`;
}

/** Those who were still in the fight when the time was up, the best first. */
function survivorsOf(standings: Standings): string[] {
  const names = standings.places().flatMap(({ fighter }) => (inPlay(fighter) ? fighter.name : []));
  return names.length > 1 ? [`Still standing at the end: ${listed(names)}`] : [];
}

function resultOf(standings: Standings): string {
  const winner = standings.winner();
  if (!winner) return 'Nobody won';
  const how = standings.isDecided ? 'as the last robot standing' : 'on points';
  return `${winner.name} won ${how} (kills: ${winner.kills}, hits: ${winner.hits})`;
}

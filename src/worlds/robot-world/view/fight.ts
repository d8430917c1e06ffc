import { ahead, HEADINGS, same, stepsBetween } from '../../engines/compass.js';
import { Notables } from '../../engines/notables.js';
import { remember } from '../../engines/recent.js';
import type { Cell, Conversation, Tone } from '../../scene.js';
import type { Data, Move, Ok, Request, State } from '../codec/messages.js';
import { updated } from '../codec/responses.js';
import type { Note } from '../notes.js';
import { headingOf, rangeOf } from '../rules/index.js';
import {
  around,
  cellKey,
  formatPoint,
  ORIGIN,
  terrainOf,
  type Area,
  type Terrain,
} from '../settings/terrain.js';
import { BLANK_CHART, withLook } from './chart.js';
import { beam, BLAST, tracks } from './drawing.js';
import { inPlay, type Fighter, type Standings } from './standings.js';

const MAX_LINES = 50;
const MAX_FLASHES = 200;

/** Something that shows on the map for a moment. */
export interface Flash {
  readonly atMs: number;
  /** Most runs are not watched, so nothing is drawn until it is asked for. */
  readonly draw: () => readonly Cell[];
}

/**
 * The story of a fight, as far as one end of its connections tells it. It is told in the past tense,
 * which suits every name, and `you` too.
 */
export class Fight {
  /** The server knows the map. Clients only have what they have seen. */
  world: { readonly bounds: Area; readonly terrain: Terrain } | undefined;
  chart = BLANK_CHART;
  readonly lines: Conversation['lines'][number][] = [];
  readonly flashes: Flash[] = [];
  readonly counts = { shots: 0, hits: 0, explosions: 0 };
  /** The robot of a client that the server has told of its win. */
  declared: Fighter | undefined;
  readonly notables = new Notables();
  /** Who laid each mine, by `cellKey`. */
  private readonly miners = new Map<number, Fighter>();

  /** Those that have lost their last shield. It is news the first time. */
  private readonly unshielded = new WeakSet<Fighter>();

  constructor(readonly standings: Standings) {}

  private get nowMs(): number {
    return this.notables.nowMs;
  }

  noted(note: Note): void {
    if (note.type === 'layout') {
      this.world = { bounds: around(ORIGIN, note.layout.radius), terrain: terrainOf(note.layout) };
      return;
    }
    const fighter = this.standings.of(note.robot);
    if (note.type === 'purged')
      return this.out(fighter, 'purged', `the host purged ${fighter.name}`);
    const before = fighter.state;
    fighter.state = note.state;
    if (before.status !== 'SETMINE') return;
    const { position, status } = note.state;
    const thing = same(position, before.position)
      ? 'MINE'
      : this.world?.terrain.get(cellKey(position));
    if (!same(position, before.position)) {
      this.world?.terrain.set(cellKey(before.position), 'MINE');
      this.miners.set(cellKey(before.position), fighter);
    }
    this.arrived(fighter, thing === 'MINE' ? 'Mine' : status === 'DEAD' ? 'Fell' : 'Done');
  }

  answered(link: string, request: Request, { data, state }: Ok): void {
    const fighter = this.standings.of(request.robot);
    const before = fighter.state;
    fighter.state = updated(before, state);
    if (data.won) this.declared = fighter;
    if (request.type === 'launch') this.launched(fighter, link, data);
    else if (request.type === 'fire' && data.message && before.shots > 0) this.fired(fighter, data);
    else if ('steps' in request && data.message) this.moved(fighter, before, request, data.message);
    else if (request.type === 'look' && data.objects && !this.world) {
      this.chart = withLook(this.chart, fighter.state.position, data.objects);
    }
  }

  /** A client is told that its robot was hit. */
  notified(fighter: Fighter, told: Partial<State>): void {
    fighter.state = updated(fighter.state, told);
    fighter.hitMs = this.nowMs;
    if (told.status === 'DEAD') this.destroyed(fighter);
  }

  /** Its client is not told by what. */
  destroyed(fighter: Fighter): void {
    this.out(fighter, 'dead', `${fighter.name} went down`);
  }

  out(fighter: Fighter, how: string, story: string): void {
    if (!this.standings.eliminate(fighter, how, this.nowMs)) return;
    this.tell(story, 'bad');
    const event = { text: story, tone: 'bad', member: fighter.name } as const;
    if (how === 'left') this.notables.routine('departures', { ...event, tone: 'dim' });
    else this.notables.tell(event);
  }

  private launched(fighter: Fighter, link: string, { visibility }: Data): void {
    if (!inPlay(fighter)) {
      const { name: member, state } = fighter;
      this.tell(`${member} landed`, 'dim');
      const text = `${member} landed at ${formatPoint(state.position)}`;
      if (this.standings.isSmall) this.notables.routine('landings', { text, tone: 'dim', member });
    }
    fighter.link = link;
    this.standings.enter(fighter);
    if (visibility !== undefined) this.chart = { ...this.chart, visibility };
  }

  private moved(fighter: Fighter, before: State, move: Move, message: string): void {
    const heading = headingOf(move, before.direction);
    const { position } = fighter.state;
    const length = stepsBetween(before.position, position);
    this.flash(() => tracks(position, heading, length, fighter.mark.tone));
    this.arrived(fighter, message);
  }

  private arrived(fighter: Fighter, message: string): void {
    const { position, status } = fighter.state;
    if (message === 'Fell') this.out(fighter, 'fell', `${fighter.name} fell into a pit`);
    if (message !== 'Mine') return;
    this.counts.explosions++;
    this.world?.terrain.delete(cellKey(position));
    fighter.hitMs = this.nowMs;
    this.flash(() => HEADINGS.map((heading) => ({ ...ahead(position, heading), ...BLAST })));
    const miner = this.miners.get(cellKey(position));
    this.miners.delete(cellKey(position));
    const scorer = miner === fighter ? undefined : miner;
    if (scorer) scorer.hits++;
    if (status !== 'DEAD') {
      const whose = scorer ? `a mine that ${scorer.name} had laid` : 'a mine';
      const event = { text: `${fighter.name} drove onto ${whose}`, tone: 'warn' } as const;
      this.notables.routine('explosions', { ...event, member: fighter.name });
      return this.tell(event.text, event.tone);
    }
    if (!scorer) return this.out(fighter, 'mined', `a mine blew ${fighter.name} up`);
    scorer.kills++;
    this.out(fighter, 'mined', `${scorer.name} blew ${fighter.name} up with a mine`);
  }

  private fired(shooter: Fighter, { message, robot, distance = 1, state = {} }: Data): void {
    const { position, direction } = shooter.state;
    const length = message === 'Hit' ? distance - 1 : rangeOf(shooter.kit ?? shooter.state);
    this.counts.shots++;
    this.flash(() => {
      const path = beam(position, direction, Math.max(0, length), shooter.mark.tone);
      const wall = path.findIndex((cell) => this.world?.terrain.get(cellKey(cell)) === 'OBSTACLE');
      return wall < 0 ? path : path.slice(0, wall);
    });
    if (message !== 'Hit') return;
    const victim = this.standings.of(robot ?? 'somebody');
    victim.state = updated(victim.state, state);
    this.counts.hits++;
    shooter.hits++;
    victim.hitMs = this.nowMs;
    // A client may know no more of its victim than where the shot ended.
    if (!victim.kit) this.flash(() => [{ ...ahead(position, direction, distance), ...BLAST }]);
    if (state.status !== 'DEAD') return this.wounded(shooter, victim);
    shooter.kills++;
    this.out(victim, 'shot', `${shooter.name} shot ${victim.name} down`);
  }

  private wounded({ name: member, mark: { tone } }: Fighter, victim: Fighter): void {
    this.tell(`${member} hit ${victim.name}`, tone);
    if (victim.state.shields === 0 && !this.unshielded.has(victim)) {
      this.unshielded.add(victim);
      const text = `${member} shot away the last shield of ${victim.name}`;
      this.notables.routine('lost shields', { text, tone, member });
    } else if (this.counts.hits === 1) {
      this.notables.tell({
        text: `${member} scored a first hit, on ${victim.name}`,
        tone,
        member,
      });
    }
  }

  private flash(draw: Flash['draw']): void {
    remember(this.flashes, { atMs: this.nowMs, draw }, MAX_FLASHES);
  }

  private tell(text: string, tone: Tone): void {
    remember(this.lines, { text, tone }, MAX_LINES);
  }
}

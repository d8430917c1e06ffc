import type { Clock } from '../../../actors/clock.js';
import type { Verdict } from '../../../actors/journal.js';
import { ahead } from '../../../worlds/engines/compass.js';
import { remember } from '../../../worlds/engines/recent.js';
import type { Action, Ok, Sighting } from '../../../worlds/robot-world/codec/messages.js';
import { rangeOf } from '../../../worlds/robot-world/rules/index.js';
import { formatPoint } from '../../../worlds/robot-world/settings/terrain.js';
import { wordsOf } from '../../../worlds/robot-world/view/describe.js';
import {
  beam,
  burst,
  charted,
  doing,
  mapOf,
  robot,
  wreck,
} from '../../../worlds/robot-world/view/drawing.js';
import { placeOf, type Memory } from '../../../worlds/robot-world/view/memory.js';
import type {
  Cell,
  Conversation,
  Figure,
  Point,
  Scene,
  Span,
  Tone,
} from '../../../worlds/scene.js';
import type { Ending } from '../../../worlds/world.js';
import type { Told } from '../client/pilot.js';

const FLASH_MS = 300;
const MAX_LINES = 50;
/** No gun reaches further. */
const LONGEST_RANGE = 5;
const YOU: Span = { text: '@', tone: 'good' };
/** A look does not say which robot it is, or where it faces. */
const FOE: Figure = { text: 'R!', tone: 'bad', shape: 'unit', mark: 'R' };

/** What a person's robot has told them. */
export class PlayerView {
  ending: Ending | undefined;
  private readonly counts = { shots: 0, hits: 0, kills: 0 };
  private readonly lines: Conversation['lines'][number][] = [];
  private flash: { untilMs: number; cells: Cell[]; isHit: boolean } | undefined;

  constructor(private readonly clock: Clock) {}

  see({ response, action, before }: Told): void {
    if (response.type === 'error') this.tell(response.message, 'warn');
    else if (response.type === 'ok' && action) this.answered(action, response, before);
    else if (response.type === 'ok') this.felt(response, before);
    if (response.type === 'ok' && response.data.won)
      this.end('won', 'You won as the last robot standing');
  }

  /** The robot's client has ended. It ends well only when the robot is gone. */
  finished({ ok, text }: Verdict): void {
    if (ok) this.end('lost', 'You were destroyed');
    else this.end('undecided', `Your round has no result: your robot ${text}`);
  }

  scene({ state, kit, chart, foes }: Memory): Scene {
    const { position, direction, shields, shots } = state;
    const flash = this.flash && this.clock.now() < this.flash.untilMs ? this.flash : undefined;
    const isDead = state.status === 'DEAD';
    const figures: Cell[] = [
      ...(isDead ? burst(position) : []),
      ...foes.map((foe) => ({ ...placeOf(state, foe), ...FOE })),
      ...(flash?.cells ?? []),
      isDead ? wreck('you', YOU, position, true) : robot('you', YOU, state, flash?.isHit ?? false),
    ];
    const title = `${formatPoint(position)} ${direction} ${doing(state) ?? ''}`;
    return [
      mapOf({ title, ...charted(chart, position), focus: position, figures }),
      {
        kind: 'bars',
        title: `Gun range ${rangeOf(kit)}`,
        bars: [
          { label: 'shields', value: shields, max: kit.shields, text: `${shields}`, tone: 'good' },
          { label: 'shots', value: shots, max: kit.shots, text: `${shots}`, tone: 'warn' },
        ],
      },
      { kind: 'conversation', title: 'Messages', lines: this.lines },
    ];
  }

  private answered(order: Action, { data, state }: Ok, before: Memory): void {
    const { message = '', distance } = data;
    if (order.type !== 'fire') {
      if (message === 'Fell') this.end('lost', 'You fell into a pit');
      else if (message === 'Mine' && state.status === 'DEAD')
        this.end('lost', 'A mine blew you up');
      else if (message === 'Mine') this.tell('You stepped on a mine', 'bad');
      else if (message !== 'Done') this.tell(message, 'warn');
      else if (state.status !== 'NORMAL') this.tell(`${wordsOf(order)}: under way`, 'info');
      return;
    }
    const { position, direction, shots } = before.state;
    if (shots < 1) return this.tell('The gun is empty: r reloads', 'warn');
    const path = beam(position, direction, distance ?? rangeOf(before.kit), 'good');
    const end = message === 'Hit' && distance ? [ahead(position, direction, distance)] : [];
    this.show([...path, ...end.flatMap((at) => struck(at, data.state?.status === 'DEAD'))]);
    this.counts.shots++;
    if (message === 'Hit') this.counts.hits++;
    if (data.state?.status === 'DEAD') this.counts.kills++;
    const verb = data.state?.status === 'DEAD' ? 'destroyed' : 'hit';
    this.tell(
      message === 'Hit' ? `You ${verb} ${data.robot ?? 'a robot'}` : message,
      message === 'Hit' ? 'good' : 'dim',
    );
  }

  /** A hit shows as a message that nobody asked for, or else in the next look. */
  private felt({ data, state: { shields, status } }: Ok, { state: before, foes }: Memory): void {
    if (status === 'DEAD') {
      // The dead see nothing, so all that is known is the look before.
      const near = sidesOf(gunsAmong(foes));
      return this.end(
        'lost',
        `You were destroyed${near && `, just after you saw a robot to the ${near}`}`,
      );
    }
    if (status === 'SETMINE' || (shields ?? Infinity) >= before.shields) return;
    const guns = gunsAmong(data.objects ?? foes);
    const beams = guns.flatMap(({ direction, distance }) =>
      beam(before.position, direction, distance - 1, 'bad'),
    );
    this.show(beams, true);
    this.tell(`You were hit${guns.length > 0 ? ` from the ${sidesOf(guns)}` : ''}`, 'bad');
  }

  private end(result: Ending['result'], how: string): void {
    if (this.ending) return;
    const { shots, hits, kills } = this.counts;
    this.ending = { result, text: `${how}. Your shots: ${shots}, hits: ${hits}, kills: ${kills}.` };
    this.tell(how, result === 'won' ? 'good' : 'bad');
  }

  private show(cells: Cell[], isHit = false): void {
    this.flash = { untilMs: this.clock.now() + FLASH_MS, cells, isHit };
  }

  private tell(text: string, tone: Tone): void {
    // A key that is held down gets the same refusal many times.
    if (tone === 'warn' && this.lines.at(-1)?.text === text) return;
    remember(this.lines, { text, tone }, MAX_LINES);
  }
}

function struck(at: Point, isKill: boolean): Cell[] {
  return isKill
    ? [...burst(at), { ...at, ...FOE, text: '†R', shape: 'wreck', flash: 'kill' }]
    : [{ ...at, ...FOE, text: 'R*', flash: 'hit' }];
}

/** The robots that may have fired. A message of a hit does not name the one that did. */
function gunsAmong(objects: readonly Sighting[]): Sighting[] {
  return objects.filter(({ type, distance }) => type === 'ROBOT' && distance <= LONGEST_RANGE);
}

function sidesOf(guns: readonly Sighting[]): string {
  return guns.map(({ direction }) => direction.toLowerCase()).join(' or the ');
}

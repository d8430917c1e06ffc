import type { Clock } from '../../actors/clock.js';
import { ARROWS, turnsBetween, type Heading } from '../../worlds/engines/compass.js';
import { remember } from '../../worlds/engines/recent.js';
import type { Action, Ok, Response } from '../../worlds/robot-world/codec/messages.js';
import { parseAction, wordsOf } from '../../worlds/robot-world/codec/requests.js';
import type { Note } from '../../worlds/robot-world/notes.js';
import { rangeOf } from '../../worlds/robot-world/rules/index.js';
import { Memory } from '../../worlds/robot-world/rules/memory.js';
import { turnToward } from '../../worlds/robot-world/rules/route.js';
import type { Settings } from '../../worlds/robot-world/settings/index.js';
import { formatPoint } from '../../worlds/robot-world/settings/terrain.js';
import {
  beam,
  BLAST,
  charted,
  doing,
  mapOf,
  type Mark,
} from '../../worlds/robot-world/view/drawing.js';
import type { Conversation, Scene, Tone } from '../../worlds/scene.js';
import type { Player } from '../world-module.js';
import { STANDARD_KIT } from './behaviours/index.js';
import { deploy } from './client/index.js';
import type { Mind } from './client/mind.js';

/** How often the robot looks around while no key is pressed. */
const RADAR_MS = 250;
const FLASH_MS = 300;
const MAX_WISHES = 8;
const MAX_LINES = 50;

/** A heading is a wish to go that way: by a turn, or else by a step. */
type Wish = Action | Heading;

const KEYS = new Map<string, Wish>([
  ['up', 'NORTH'],
  ['right', 'EAST'],
  ['down', 'SOUTH'],
  ['left', 'WEST'],
  ['b', { type: 'back', steps: 1 }],
  ['space', { type: 'fire' }],
  ['r', { type: 'reload' }],
  ['e', { type: 'repair' }],
  ['m', { type: 'mine' }],
]);

export const player: Player<Settings, Note> = {
  scenario: 'robot-world-play',
  start(host, config) {
    const cockpit = new Cockpit(host.clock);
    const nudge = deploy(host, config, cockpit, cockpit.memory);
    const wish = (wanted: Wish | undefined): void => {
      if (wanted && cockpit.wishes.length < MAX_WISHES) cockpit.wishes.push(wanted);
      nudge();
    };
    return {
      help: ['arrows turn and drive', 'space fire', 'r reload', 'e repair', 'b back', 'm mine'],
      press: (key) => wish(KEYS.get(key)),
      command(line) {
        const action = parseAction(line);
        wish(action);
        return action
          ? undefined
          : 'Try forward 3, back 1, turn left, fire, reload, repair or mine.';
      },
      scene: () => cockpit.scene(),
    };
  },
};

/** A person's wishes, and what their robot has told them. */
class Cockpit implements Mind {
  readonly launch = { type: 'launch', kind: 'person', ...STANDARD_KIT } as const;
  readonly memory = new Memory();
  readonly wishes: Wish[] = [];
  private readonly lines: Conversation['lines'][number][] = [];
  private flash: { untilMs: number; marks: Mark[] } = { untilMs: 0, marks: [] };

  constructor(private readonly clock: Clock) {}

  decide({ state }: Memory): Action | undefined {
    const wish = this.wishes.shift();

    if (typeof wish !== 'string') return wish;
    if (wish === state.direction) return { type: 'forward', steps: 1 };
    // One key turns the robot right round.
    if (turnsBetween(state.direction, wish) === 2) this.wishes.unshift(wish);
    return turnToward(state.direction, wish);
  }

  pauseMs(last: Action | undefined): number {
    return last || this.wishes.length > 0 ? 0 : RADAR_MS;
  }

  hear(response: Response, order: Action | undefined): void {
    if (response.type === 'error') this.tell(response.message, 'warn');
    else if (response.type === 'ok' && order) this.answered(order, response);
    else if (response.type === 'ok') this.felt(response);
  }

  scene(): Scene {
    const { state, kit, chart, foes } = this.memory;
    const { position, direction, shields, shots } = state;
    const you = state.status === 'DEAD' ? '×' : `@${ARROWS[direction]}`;
    const marks: Mark[] = [
      ...foes.map((foe) => ({ ...this.memory.placeOf(foe), text: 'R!', tone: 'bad' as const })),
      { ...position, text: you, tone: 'good' },
      ...(this.clock.now() < this.flash.untilMs ? this.flash.marks : []),
    ];
    const title = `${formatPoint(position)} ${direction} ${doing(state) ?? ''}`;
    return [
      mapOf({ title, ...charted(chart, position), focus: position, marks }),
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

  private answered(order: Action, { data, state }: Ok): void {
    const { message = '', robot, distance } = data;
    if (order.type !== 'fire') {
      if (message === 'Fell') this.tell('You fell into a pit', 'bad');
      else if (message === 'Mine') this.tell('You stepped on a mine', 'bad');
      else if (message !== 'Done') this.tell(message, 'warn');
      else if (state.status !== 'NORMAL') this.tell(`${wordsOf(order)}: under way`, 'info');
      return;
    }
    const {
      state: { position, direction, shots },
      kit,
    } = this.memory;
    if (shots < 1) return this.tell('The gun is empty: r reloads', 'warn');
    const path = beam(position, direction, distance ?? rangeOf(kit), 'good');
    this.show(path.map((mark, n) => (n + 1 === distance ? { ...mark, ...BLAST } : mark)));
    const verb = data.state?.status === 'DEAD' ? 'destroyed' : 'hit';
    this.tell(
      message === 'Hit' ? `You ${verb} ${robot ?? 'a robot'}` : message,
      message === 'Hit' ? 'good' : 'dim',
    );
  }

  /** A hit shows as a message that nobody asked for, or else in the next look. */
  private felt({ state: { shields, status } }: Ok): void {
    const before = this.memory.state;
    if (status === 'DEAD') return this.tell('You were destroyed', 'bad');
    if (status === 'SETMINE' || (shields ?? Infinity) >= before.shields) return;
    this.show([{ ...before.position, ...BLAST }]);
    this.tell('You were hit', 'bad');
  }

  private show(marks: Mark[]): void {
    this.flash = { untilMs: this.clock.now() + FLASH_MS, marks };
  }

  private tell(text: string, tone: Tone): void {
    remember(this.lines, { text, tone }, MAX_LINES);
  }
}

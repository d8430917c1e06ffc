import { map, Subject } from 'rxjs';
import type { RunningMachine } from '../../../actors/machine.js';
import { ofType } from '../../../actors/operators.js';
import { turnsBetween, type Heading } from '../../../worlds/engines/compass.js';
import { turnToward } from '../../../worlds/robot-world/checks/route.js';
import { PERSON, type Action } from '../../../worlds/robot-world/codec/messages.js';
import { parseAction } from '../../../worlds/robot-world/codec/requests.js';
import type { Note } from '../../../worlds/robot-world/notes.js';
import type { Settings } from '../../../worlds/robot-world/settings/index.js';
import { BLANK_MEMORY } from '../../../worlds/robot-world/view/memory.js';
import type { Player } from '../../world-module.js';
import { launchRobot, STANDARD_KIT } from '../client/index.js';
import type { Decision, pilot } from '../client/pilot.js';
import { PlayerView } from './view.js';

/** How often the robot looks around while no key is pressed. */
const RADAR_MS = 250;
const MAX_TYPED_AHEAD = 8;

/** A heading means to go that way: by a turn, or else by a step. */
type Task = Action | Heading;

const KEYS = new Map<string, Task>([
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
  difficulties: { easy: 'robot-world-easy', hard: 'robot-world-hard' },
  goal: [
    'Be the last robot standing. You are @, and you see along four straight lines.',
    'Face a robot (R!) within three steps, and fire. Your gun holds three shots.',
    'Reload and repair out of sight, since you are helpless meanwhile.',
    'A pit () destroys you, and a mine ¤ costs three shields.',
  ],
  start(host, config) {
    const view = new PlayerView(host.clock);
    const tasks: Task[] = [];
    const nudge$ = new Subject<{ type: 'nudge' }>();
    const launch = { type: 'launch', kind: PERSON, ...STANDARD_KIT } as const;
    let running: RunningMachine<typeof pilot> | undefined;
    host.subscribe(launchRobot(host, config, { launch }), (launched) => {
      const decision$ = launched.emitted$.pipe(
        ofType('looked'),
        map(({ memory }): Decision => {
          const action = takeAction(tasks, memory.state.direction);
          return { type: 'decision', action, pauseMs: action ? 0 : RADAR_MS };
        }),
      );
      running = launched.receive(decision$, nudge$);
      host.subscribe(launched.emitted$.pipe(ofType('told')), (told) => {
        view.see(told);
        if (view.ending?.result !== 'won') return;
        // The winner makes room for the next round.
        host.finish({ ok: true, text: 'won as the last robot standing' });
        launched.stop();
      });
      host.subscribe(launched.done$, (verdict) => view.finished(verdict));
    });
    const want = (task: Task | undefined): void => {
      // A key that is held down must not drive the robot on for long after it is let go.
      const isHeld = tasks.at(-1) === task && tasks.at(-2) === task;
      if (task && !isHeld && tasks.length < MAX_TYPED_AHEAD) tasks.push(task);
      nudge$.next({ type: 'nudge' });
    };
    return {
      help: ['arrows turn and drive', 'space fire', 'r reload', 'e repair', 'b back', 'm mine'],
      press: (key) => want(KEYS.get(key)),
      command(line) {
        const action = parseAction(line);
        want(action);
        return action
          ? undefined
          : 'Try forward 3, back 1, turn left, fire, reload, repair or mine.';
      },
      ending: () => view.ending,
      scene: () => view.scene(running?.snapshot.context.memory ?? BLANK_MEMORY),
    };
  },
};

function takeAction(tasks: Task[], facing: Heading): Action | undefined {
  const task = tasks.shift();
  if (typeof task !== 'string') return task;
  if (task === facing) return { type: 'forward', steps: 1 };
  // One key turns the robot right round.
  if (turnsBetween(facing, task) === 2) tasks.unshift(task);
  return turnToward(facing, task);
}

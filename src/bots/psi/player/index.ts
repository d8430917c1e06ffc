import { mergeMap, Subject } from 'rxjs';
import { attach } from '../../../actors/attach.js';
import type { RunningMachine } from '../../../actors/machine.js';
import { connect } from '../../../actors/sockets.js';
import { serverOf } from '../../../worlds/config.js';
import { ARROWS } from '../../../worlds/engines/compass.js';
import { COMMANDS, MAX_TEXT, robotCodec } from '../../../worlds/psi/codec.js';
import type { Note } from '../../../worlds/psi/notes.js';
import { MAX_BUMPS } from '../../../worlds/psi/rules/index.js';
import type { Settings } from '../../../worlds/psi/settings.js';
import { mapOf } from '../../../worlds/psi/view/scene.js';
import { Trip } from '../../../worlds/psi/view/trip.js';
import type { Scene } from '../../../worlds/scene.js';
import type { Player } from '../../world-module.js';
import { land } from '../client/chassis.js';
import { finishTrip } from '../client/index.js';
import { driver, type Context, type Key } from './driver.js';

const KEYS: Readonly<Record<string, Key>> = {
  up: { type: 'key', movement: 'move' },
  left: { type: 'key', movement: 'turnLeft' },
  right: { type: 'key', movement: 'turnRight' },
  space: { type: 'key' },
};

export const player: Player<Settings, Note> = {
  machines: [driver],
  start(host, config) {
    const { random } = host;
    const chassis = land(random, config.settings);
    const name = host.name.slice(0, MAX_TEXT.name);
    const input = { name, chassis, random, route: [chassis.position], ahead: [] };
    const key$ = new Subject<Key>();
    let running: RunningMachine<typeof driver> | undefined;
    const trip$ = connect(host, serverOf(config)).pipe(
      mergeMap((connection) => {
        running = attach(host, connection, driver, { input, codec: robotCodec }).receive(key$);
        return running.done$;
      }),
    );
    host.subscribe(trip$, (end) => finishTrip(host, end));
    return {
      help: ['↑ forward', '←→ turn', 'space take the advice'],
      press: (key) => KEYS[key] && key$.next(KEYS[key]),
      scene: () => sceneOf(host.name, running?.snapshot.context ?? input),
    };
  },
};

/** What the driver has seen: where the robot has been, and what it ran into. */
function sceneOf(name: string, { advice, chassis, route }: Context): Scene {
  const { position, heading, terrain } = chassis;
  const trip = new Trip(name);
  trip.status = 'driving';
  trip.bearings = { position, heading, blindBumps: [], obstacles: terrain.obstacles };
  trip.route.push(...route);
  const rows = [
    ['position', `${position.x} ${position.y} ${ARROWS[heading]}`],
    ['commands', String(chassis.commands)],
    ['moves left', String(Math.max(0, chassis.movesLeft))],
    ['bumps left', String(Math.max(0, MAX_BUMPS - chassis.bumps))],
    ['advice', advice ? COMMANDS[advice] : '…'],
  ];
  return [
    mapOf([trip], trip),
    { kind: 'table', title: 'Reach ◎; obstacles are hidden', columns: ['', ''], rows },
  ];
}

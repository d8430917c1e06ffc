import { dial } from '../../../actors/sockets.js';
import { wire } from '../../../actors/wire.js';
import { serverOf } from '../../../worlds/config.js';
import { ARROWS, ahead } from '../../../worlds/engines/compass.js';
import { COMMANDS, MAX_TEXT, robotCodec, type Movement } from '../../../worlds/psi/codec.js';
import type { Note } from '../../../worlds/psi/notes.js';
import { MAX_BUMPS } from '../../../worlds/psi/rules/index.js';
import type { Settings } from '../../../worlds/psi/settings.js';
import { mapOf } from '../../../worlds/psi/view/scene.js';
import { Trip } from '../../../worlds/psi/view/trip.js';
import type { Scene } from '../../../worlds/scene.js';
import type { Player } from '../../world-module.js';
import { breakdown, land } from '../client/chassis.js';
import { terrainFor } from '../client/terrain.js';
import { driver, type Context } from './driver.js';

const KEYS: Readonly<Record<string, Movement>> = {
  up: 'move',
  left: 'turnLeft',
  right: 'turnRight',
};

export const player: Player<Settings, Note> = {
  start(host, config) {
    const chassis = land(host.random, config.settings.radius);
    const terrain = terrainFor(config.settings.obstacles, host.random, chassis.position);
    const input = { name: host.name.slice(0, MAX_TEXT.name), chassis, terrain, ahead: [] };
    const log = new Logbook(host.name, input);
    let press: (movement: Movement) => void = () => undefined;
    dial(host, serverOf(config), (connection) => {
      const actor = wire(host, connection, driver, {
        input,
        codec: robotCodec,
        onEnd: () => {
          const { context, value } = actor.getSnapshot();
          const ok = value === 'home';
          const text = ok
            ? `got home in ${context.chassis.commands} commands`
            : (context.ending ?? breakdown(context.chassis) ?? 'stopped');
          host.note({ type: 'trip', result: ok ? 'home' : 'lost', text });
          host.finish({ ok, text });
        },
      });
      actor.subscribe({ next: ({ context }) => log.update(context), error: () => undefined });
      press = (movement) => host.actors.has(actor) && actor.send({ type: 'key', movement });
    });
    return {
      help: ['↑ forward', '←→ turn', 'space take the advice'],
      press: (key) => {
        const movement = key === 'space' ? log.context.advice : KEYS[key];
        if (movement) press(movement);
      },
      scene: () => log.scene(),
    };
  },
};

/** What the driver has seen: where the robot has been, and what it ran into. */
class Logbook {
  private readonly trip: Trip;

  constructor(
    name: string,
    public context: Context,
  ) {
    this.trip = new Trip(name);
    this.trip.status = 'driving';
    this.update(context);
  }

  update(context: Context): void {
    const { position, heading, bumps } = context.chassis;
    const { obstacles } = this.trip.bearings;
    const bumped = bumps > this.context.chassis.bumps;
    this.trip.bearings = {
      position,
      heading,
      blindBumps: [],
      obstacles: bumped ? [...obstacles, ahead(position, heading)] : obstacles,
    };
    if (this.trip.route.at(-1) !== position) this.trip.route.push(position);
    this.context = context;
  }

  scene(): Scene {
    const { advice, chassis } = this.context;
    const rows = [
      ['position', `${chassis.position.x} ${chassis.position.y} ${ARROWS[chassis.heading]}`],
      ['commands', String(chassis.commands)],
      ['moves left', String(Math.max(0, chassis.movesLeft))],
      ['bumps left', String(Math.max(0, MAX_BUMPS - chassis.bumps))],
      ['advice', advice ? COMMANDS[advice] : '…'],
    ];
    return [
      mapOf([this.trip], this.trip),
      { kind: 'table', title: 'Reach ◎; obstacles are hidden', columns: ['', ''], rows },
    ];
  }
}

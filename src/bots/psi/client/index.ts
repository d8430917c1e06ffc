import { dial } from '../../../actors/sockets.js';
import { wire } from '../../../actors/wire.js';
import { serverOf } from '../../../worlds/config.js';
import { MAX_TEXT, robotCodec } from '../../../worlds/psi/codec.js';
import type { Note, TripResult } from '../../../worlds/psi/notes.js';
import { KEYS } from '../../../worlds/psi/rules/index.js';
import type { Settings } from '../../../worlds/psi/settings.js';
import type { Bot } from '../../world-module.js';
import type { Firmware } from '../behaviours.js';
import { land } from './chassis.js';
import { robot } from './robot.js';
import { terrainFor } from './terrain.js';

export function robotWith(firmware: Firmware, codec = robotCodec): Bot<Settings, Note> {
  return {
    summary: firmware.summary,
    start(host, config) {
      const { obstacles, radius } = config.settings;
      const { random } = host;
      const report = (result: TripResult, text: string): void => {
        host.note({ type: 'trip', result, text });
        host.finish({ ok: result === 'home' || result === 'refused', text });
      };
      const chassis = land(random, radius);
      const input = {
        firmware,
        name: host.name.slice(-MAX_TEXT.name),
        keyId: random.int(0, KEYS.length - 1),
        chassis,
        terrain: terrainFor(obstacles, random, chassis.position),
        random,
        report,
      };
      dial(
        host,
        serverOf(config),
        (connection) => wire(host, connection, robot, { input, codec }),
        (reason) => report('lost', reason),
      );
    },
  };
}

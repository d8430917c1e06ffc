import type { Actor } from 'xstate';
import type { Host } from '../../../actors/host.js';
import { dial } from '../../../actors/sockets.js';
import { wire } from '../../../actors/wire.js';
import { serverOf } from '../../../worlds/config.js';
import { roverCodec } from '../../../worlds/mars/codec/index.js';
import type { Note, SessionResult } from '../../../worlds/mars/notes.js';
import type { ProgramConfig } from '../../../worlds/world.js';
import { rover } from './rover.js';
import type { Task } from './tasks.js';

/** For a rover that a person steers. */
export interface Steering {
  readonly codec: typeof roverCodec;
  readonly onOnline: (actor: Actor<typeof rover>) => void;
}

export function launch(
  host: Host<Note>,
  config: ProgramConfig,
  tasks: readonly Task[],
  steering?: Steering,
): void {
  const report = (result: SessionResult, text: string): void => {
    host.note({ type: 'visit', result, text });
    host.finish({ ok: result === 'delivered' || result === 'refused', text });
  };
  const input = { tasks, steered: steering !== undefined, report };
  dial(
    host,
    serverOf(config),
    (connection) => {
      const actor = wire(host, connection, rover, { input, codec: steering?.codec ?? roverCodec });
      steering?.onOnline(actor);
    },
    (reason) => report('lost', reason),
  );
}

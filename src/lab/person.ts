import { userInfo } from 'node:os';
import type { Bot, WorldModule } from '../bots/world-module.js';
import type { Program } from '../worlds/world.js';
import { InputError } from './input-error.js';
import { readTypedFile } from './typed-file.js';

const PULSE_MS = 50;

/** The kind of bot that a person plays. */
export const PERSON = 'person';

/** A program with a person at its console, who may name files for it to send. */
export function atConsole(program: Program): Program {
  return {
    ...program,
    start: (host, config) => program.start(host, { ...config, readFile: readTypedFile }),
  };
}

export function withPerson(worldModule: WorldModule, hasDefaultName = false): WorldModule {
  const { player, world } = worldModule;
  if (!player) throw new InputError(`the world ${world.name} cannot be played`);
  const person: Bot = {
    summary: 'You',
    start(host, config) {
      // Virtual time moves only from event to event, and must go on while the person thinks.
      const pulse = (): unknown => host.clock.after(PULSE_MS, pulse);
      pulse();
      return atConsole(player).start(host, { ...config, hasDefaultName });
    },
  };
  return { ...worldModule, bots: { ...worldModule.bots, [PERSON]: person } };
}

/** The login name, as far as it can be a member's. */
export function defaultName(): string {
  let login = '';
  try {
    login = userInfo().username;
  } catch {
    // A user in a container may have no name.
  }
  const name = login
    .replace(/[^\w-]/g, '')
    .replace(/^[^a-z]+/i, '')
    .slice(0, 32);
  return name && name !== 'server' ? name : 'player';
}

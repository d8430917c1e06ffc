import { chatConsole as consoleOf, type Commands } from '../../worlds/engines/console/commands.js';
import type { Scene } from '../../worlds/scene.js';
import type { Controls } from '../../worlds/world.js';

export type { Commands };

/** @deprecated Use `chatConsole` of `worlds/engines/console/commands.js`, which servers share. */
export function chatConsole(commands: Commands, scene: () => Scene): Controls {
  return { ...consoleOf(commands), scene };
}

import type { EventLoop } from './event-loop.js';

/**
 * A module that may be imported and inherited from, but whose functions end the run when they are
 * called: all of them, or those that `isRefused` picks.
 */
export function refusing(
  loop: EventLoop,
  module: string,
  real: object,
  isRefused: (name: string) => boolean = () => true,
): Record<string, unknown> {
  const members = Object.keys(real).flatMap((name): [string, unknown][] => {
    if (name === 'default') return [];
    const value: unknown = Reflect.get(real, name);
    if (!isRefused(name) || isData(value)) return [[name, value]];
    const refuse = function (): never {
      return loop.owner.refuse(`${module}.${name}`);
    };
    return [[name, refuse]];
  });
  return Object.fromEntries(members);
}

/**
 * Whether a value is harmless data, such as `http.STATUS_CODES`. `http.globalAgent` is not, since a
 * real socket could be reached through it.
 */
function isData(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return typeof value !== 'function';
  return Object.values(value).every((each) => !['object', 'function'].includes(typeof each));
}

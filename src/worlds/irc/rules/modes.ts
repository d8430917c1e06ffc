import { MAX_MODE_CHANGES, MAX_MODE_PARAMS } from './limits.js';

export const USER_MODES = 'iosw';
export const CHANNEL_FLAGS = 'imnpst';

export interface ModeChange {
  readonly on: boolean;
  readonly letter: string;
  readonly param?: string;
}

/** Reads `+ov-l alice bob`. Changes past the limits are passed over. */
export function parseChanges([letters = '', ...params]: readonly string[]): ModeChange[] {
  const changes: ModeChange[] = [];
  let [on, taken] = [true, 0];
  for (const letter of letters) {
    if (letter === '+' || letter === '-') on = letter === '+';
    else if (!(on ? 'bkovl' : 'bkov').includes(letter)) changes.push({ on, letter });
    else if (taken < MAX_MODE_PARAMS) changes.push({ on, letter, param: params[taken++] });
  }
  return changes.slice(0, MAX_MODE_CHANGES);
}

export function formatChanges(changes: readonly ModeChange[]): string[] {
  const letters = changes.map(({ on, letter }, n) =>
    on === changes[n - 1]?.on ? letter : (on ? '+' : '-') + letter,
  );
  return [letters.join('') || '+', ...changes.flatMap(({ param }) => param ?? [])];
}

/** Puts a letter in a set or takes it out, and says whether that changed the set. */
export function toggle(set: Set<string>, { on, letter }: ModeChange): boolean {
  if (set.has(letter) === on) return false;
  set[on ? 'add' : 'delete'](letter);
  return true;
}

/** The mark before a member's name. */
export function markOf(status: ReadonlySet<string> | undefined): string {
  return status?.has('o') ? '@' : status?.has('v') ? '+' : '';
}

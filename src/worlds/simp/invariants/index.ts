import type { Tagged } from '../../../actors/journal.js';
import type { Checker, RunInfo, Violate } from '../../checker.js';
import { socketsChecker } from '../../engines/stop-and-wait/invariants/index.js';
import type { Note } from '../../engines/stop-and-wait/notes.js';
import type { Settings } from '../settings.js';
import { UserModel } from './user-model.js';

export function invariants(
  runInfo: RunInfo<Settings>,
  violate: Violate,
  saw: (what: string) => void = () => undefined,
): Checker<Tagged, Note> {
  const own = new Map(runInfo.members.map(({ name, settings }) => [name, settings]));
  return socketsChecker(
    runInfo,
    violate,
    saw,
    (end) => new UserModel(end, own.get(end.host) ?? runInfo.settings),
  );
}

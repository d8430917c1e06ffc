import type { Tagged } from '../../../actors/journal.js';
import type { Checker, RunInfo, Violate } from '../../checker.js';
import { socketsChecker } from '../../engines/stop-and-wait/invariants/index.js';
import type { Note } from '../../engines/stop-and-wait/notes.js';
import type { Settings } from '../settings.js';
import { ClientModel } from './client-model.js';
import { ServerModel } from './server-model.js';

export function invariants(
  runInfo: RunInfo<Settings>,
  violate: Violate,
  saw: (what: string) => void = () => undefined,
): Checker<Tagged, Note> {
  return socketsChecker(runInfo, violate, saw, (end) =>
    end.host === 'server'
      ? new ServerModel(end, runInfo.settings.groupLimit)
      : new ClientModel(end),
  );
}

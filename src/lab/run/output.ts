import type { Clock } from '../../actors/clock.js';
import { store, type Files } from '../../actors/files.js';
import type { Journal } from '../../actors/journal.js';
import { MemoryFiles } from '../../net/memory/files.js';

/**
 * A host's folder in a scenario. The run sees only the one in memory, so what `copy` already holds
 * cannot change it.
 */
export function checkedFolder(
  host: string,
  clock: Clock,
  journal: Journal,
  copy: Files | undefined,
): MemoryFiles {
  return new MemoryFiles(
    {
      kept: (name, bytes) => {
        if (copy) store(copy, name, bytes);
        journal({ t: clock.now(), host, type: 'file', name, size: bytes.length, bytes });
      },
      appended: (name, bytes) => copy?.append(name, bytes),
    },
    clock,
  );
}

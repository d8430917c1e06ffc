import { sha256Of } from '../../engines/sha256.js';
import type { Alarm } from '../../engines/stop-and-wait/invariants/agenda.js';
import type { End } from '../../engines/stop-and-wait/invariants/end.js';

/** The room of what is sent as a file. */
export const FILE = 'file';

/** A file as a message. */
export function describeFile(name: string, bytes: Buffer): string {
  return `${name}: ${bytes.length} bytes, SHA-256 ${sha256Of(bytes).slice(0, 12)}`;
}

/** Holds the files that a node stores to those that have come whole. */
export class FolderChecker {
  private readonly whole = new Map<Buffer, Alarm>();
  private readonly names = new Set<string>();

  constructor(private readonly end: End) {}

  /** Another's program may keep its files where the journal does not show them. */
  expect(name: string, bytes: Buffer): void {
    const { end } = this;
    const alarm = end.whenLate(
      0,
      () => end.isOurs && end.miss('delivered', `never stored ${name}`),
    );
    this.whole.set(bytes, alarm);
  }

  stored({ name, size, bytes }: { name: string; size: number; bytes?: Buffer }): void {
    const { end, whole, names } = this;
    const file = [...whole.keys()].find((each) => bytes?.equals(each) ?? each.length === size);
    if (names.has(name)) end.violate('intact', `stored a second file as ${name}`);
    names.add(name);
    if (!file) return end.violate('intact', `stored ${size} bytes as ${name}, which nobody sent`);
    whole.get(file)?.cancel();
    whole.delete(file);
  }
}

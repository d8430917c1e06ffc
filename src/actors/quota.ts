import type { Clock } from './clock.js';
import type { Draft, Folder } from './files.js';

/** What a file costs besides its bytes, so that tiny files cannot use up a disk's inodes. */
export const FILE_COST_BYTES = 4096;

/** The least time between two counts of a folder. A large one takes long, and is counted less often. */
const RECOUNT_MS = 1000;
const RECOUNT_MS_A_FILE = 0.2;

/**
 * The same folder, which refuses drafts and appends once all its files together would pass the limit.
 * Before it refuses it counts them again, since its owner may have deleted some.
 */
export function withQuota(folder: Folder, limitBytes: number, clock: Pick<Clock, 'now'>): Folder {
  let storedBytes = Infinity;
  let draftBytes = 0;
  let nextCountMs = -Infinity;
  const fits = (bytes: number): boolean => storedBytes + draftBytes + bytes <= limitBytes;
  const hasRoom = (bytes: number): boolean => {
    if (fits(bytes) || clock.now() < nextCountMs) return fits(bytes);
    const names = folder.names();
    const sum = names.reduce((sum, name) => sum + (folder.sizeOf(name) ?? 0) + FILE_COST_BYTES, 0);
    storedBytes = Math.min(storedBytes, sum);
    nextCountMs = clock.now() + RECOUNT_MS + names.length * RECOUNT_MS_A_FILE;
    return fits(bytes);
  };
  const claim = (bytes: number): number => {
    if (bytes > 0 && !hasRoom(bytes))
      throw new Error(`the storeLimit of ${limitBytes} bytes is reached`);
    return bytes;
  };
  const draft = (): Draft => {
    let inner: Draft | undefined;
    let heldBytes = 0;
    // The disk is touched only when there is something to write or keep.
    const reserve = (bytes: number): Draft => {
      const costBytes = claim(bytes + (inner ? 0 : FILE_COST_BYTES));
      heldBytes += costBytes;
      draftBytes += costBytes;
      return (inner ??= folder.draft());
    };
    const end = (): void => {
      draftBytes -= heldBytes;
      [inner, heldBytes] = [undefined, 0];
    };
    return {
      write: (bytes) => reserve(bytes.length).write(bytes),
      keep(names) {
        const name = reserve(0).keep(names);
        storedBytes += heldBytes;
        end();
        return name;
      },
      discard() {
        inner?.discard();
        end();
      },
    };
  };
  return {
    isDefault: folder.isDefault,
    hasRoom,
    draft,
    append(name, bytes) {
      claim(bytes.length);
      storedBytes += bytes.length;
      folder.append(name, bytes);
    },
    write: (name, bytes) => folder.write(name, bytes),
    sync: (name) => folder.sync(name),
    read: (name) => folder.read(name),
    sizeOf: (name) => folder.sizeOf(name),
    names: () => folder.names(),
    rename: (from, to) => folder.rename(from, to),
    remove: (name) => folder.remove(name),
  };
}

import type { Draft, Folder } from './files.js';

/** What a file costs besides its bytes, so that tiny files cannot use up a disk's inodes. */
export const FILE_COST_BYTES = 4096;

/** The same folder, which refuses drafts and appends once all its files together would pass the limit. */
export function withQuota(folder: Folder, limitBytes: number): Folder {
  let usedBytes: number | undefined;
  const charge = (bytes: number): number => {
    usedBytes ??= folder
      .names()
      .reduce((sum, name) => sum + (folder.sizeOf(name) ?? 0) + FILE_COST_BYTES, 0);
    if (bytes > 0 && usedBytes + bytes > limitBytes)
      throw new Error(`the storeLimit of ${limitBytes} bytes is reached`);
    usedBytes += bytes;
    return bytes;
  };
  const draft = (): Draft => {
    let inner: Draft | undefined;
    let heldBytes = 0;
    // The disk is touched only when there is something to write or keep.
    const reserve = (bytes: number): Draft => {
      heldBytes += charge(bytes + (inner ? 0 : FILE_COST_BYTES));
      return (inner ??= folder.draft());
    };
    return {
      write: (bytes) => reserve(bytes.length).write(bytes),
      keep(names) {
        const name = reserve(0).keep(names);
        [inner, heldBytes] = [undefined, 0];
        return name;
      },
      discard() {
        inner?.discard();
        if (heldBytes > 0) charge(-heldBytes);
        [inner, heldBytes] = [undefined, 0];
      },
    };
  };
  return {
    isDefault: folder.isDefault,
    draft,
    append(name, bytes) {
      charge(bytes.length);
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

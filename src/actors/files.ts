/** A file being written. It has no name until it is kept, so nobody sees half of it. */
export interface Draft {
  write(bytes: Uint8Array): void;
  /** Takes the first of the names that is free, and returns it. Nothing is ever overwritten. */
  keep(names: Iterable<string>): string;
  discard(): void;
}

/** Somewhere to store files. Calls throw when the disk refuses; the caller then discards its draft. */
export interface Files {
  draft(): Draft;
  append(name: string, bytes: Uint8Array): void;
}

/**
 * A host's folder, which outlives a restart. A crash takes each file back to what it was when it was
 * last kept or synced.
 */
export interface Folder extends Files {
  /** It is only the working folder, which nobody chose, so a server keeps no state in it. */
  readonly isDefault?: boolean;
  /** Where the folder has a limit: whether so many more bytes are within it. */
  hasRoom?(bytes: number): boolean;
  /** Makes the file, or replaces what it holds. */
  write(name: string, bytes: Uint8Array): void;
  /** What the file holds now will survive a crash. */
  sync(name: string): void;
  read(name: string): Buffer | undefined;
  sizeOf(name: string): number | undefined;
  names(): string[];
  rename(from: string, to: string): void;
  remove(name: string): void;
}

const MAX_NAME_BYTES = 200;
const MAX_ALTERNATIVES = 100_000;

/** A name that stays inside the folder, is not hidden, and means nothing special on any system. */
export function safeFileName(wanted: string): string {
  const base = wanted.split(/[/\\]/).at(-1) ?? '';
  const characters = Array.from(base.slice(-MAX_NAME_BYTES).replace(/[\p{C}<>:"|?*]/gu, '_'));
  while (Buffer.byteLength(characters.join('')) > MAX_NAME_BYTES) characters.shift();
  const name = characters.join('').replace(/^[.\s-]+|[.\s]+$/g, '');
  if (/^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i.test(name)) return `_${name}`;
  return name || 'file';
}

/** `a.txt`, `a-2.txt`, `a-3.txt`…, for a name that a peer chose. */
export function* namesLike(wanted: string): Generator<string> {
  const name = safeFileName(wanted);
  const dot = name.includes('.') ? name.lastIndexOf('.') : name.length;
  yield name;
  for (let n = 2; n <= MAX_ALTERNATIVES; n++) yield `${name.slice(0, dot)}-${n}${name.slice(dot)}`;
}

/** Stores a whole file under a free name like the wanted one, and returns that name. */
export function store(files: Files, wanted: string, bytes: Uint8Array): string {
  const draft = files.draft();
  try {
    draft.write(bytes);
    return draft.keep(namesLike(wanted));
  } catch (error) {
    draft.discard();
    throw error;
  }
}

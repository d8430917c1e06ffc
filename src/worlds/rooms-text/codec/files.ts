import { octets, readable } from '../../engines/rooms/codec/text.js';
import { command, type Message } from './index.js';

// A file travels as `FILE <user> <name> <offset> <size> :<base64>`, in as many lines as it takes.

export const MAX_FILE_BYTES = 512 * 1024;
const PIECE_BYTES = 300;
const MAX_NAME_BYTES = 64;
/** Of all unfinished files: 16 of the largest. Senders are not counted, as one can take any number of nicks. */
const MAX_HELD_PIECES = 28_000;

export interface File {
  readonly name: string;
  readonly bytes: Buffer;
}

export interface Piece extends File {
  /** The other end: the recipient in a request, the sender in what is passed on. */
  readonly user: string;
  readonly offset: number;
  readonly size: number;
}

export function linesOf(user: string, { name, bytes }: File): Message[] {
  // A long name keeps its end, from a whole character on.
  const word = octets(name.replace(/[\s:\0]/g, '_'))
    .slice(-MAX_NAME_BYTES)
    .replace(/^[\x80-\xbf]+/, '');
  return Array.from({ length: Math.ceil(bytes.length / PIECE_BYTES) }, (_, index) => {
    const offset = index * PIECE_BYTES;
    const base64 = bytes.toString('base64', offset, offset + PIECE_BYTES);
    return command('FILE', [user, word, String(offset), String(bytes.length)], base64);
  });
}

export function pieceOf(line: string): Piece | undefined {
  const [, user, name, offset, size, base64] =
    /^FILE ([^ ]+) ([^ ]+) (\d{1,7}) (\d{1,7}) :([A-Za-z\d+/]+={0,2})$/.exec(line) ?? [];
  if (!user || !name || !base64) return undefined;
  const bytes = Buffer.from(base64, 'base64');
  const piece = { user, name: readable(name), offset: Number(offset), size: Number(size), bytes };
  const fits = piece.offset + bytes.length <= piece.size && piece.size <= MAX_FILE_BYTES;
  return fits && bytes.length > 0 ? piece : undefined;
}

interface Arriving {
  readonly first: Piece;
  readonly parts: Buffer[];
  filled: number;
}

/** Puts files together. One with a gap is dropped, and for space the one that has waited longest. */
export class Inbox {
  private readonly arriving = new Map<string, Arriving>();
  private heldPieces = 0;

  /** Returns the file that this piece completes, as one piece. */
  add(piece: Piece): Piece | undefined {
    const { user, name, offset, size, bytes } = piece;
    const file: Arriving | undefined =
      offset === 0 ? { first: piece, parts: [], filled: 0 } : this.arriving.get(user);
    this.drop(user);
    if (file?.filled !== offset || file.first.name !== name || file.first.size !== size)
      return undefined;
    file.parts.push(bytes);
    file.filled += bytes.length;
    if (file.filled === size) return { ...file.first, bytes: Buffer.concat(file.parts) };
    this.arriving.set(user, file);
    this.heldPieces += file.parts.length;
    for (const oldest of this.arriving.keys()) {
      if (this.heldPieces <= MAX_HELD_PIECES) break;
      this.drop(oldest);
    }
    return undefined;
  }

  private drop(user: string): void {
    this.heldPieces -= this.arriving.get(user)?.parts.length ?? 0;
    this.arriving.delete(user);
  }
}

/** A client's message, as far as it could be read. */
export interface Request {
  /** The rule of the spec that it breaks by its form, if any. */
  readonly fault?: string | undefined;
}

/** Reads one protocol, whose requests are `Q` and replies `R`. Bytes are held one to a character. */
export interface Reader<Q extends Request, R> {
  /** The length of the first message, once that is known. */
  lengthOf(this: void, held: string): number | undefined;
  /** A server may close a connection on which a message is longer. */
  readonly maxBytes: number;
  request(frame: string): Q;
  /** Nothing for what no server may send. */
  reply(frame: string): R | undefined;
}

export interface Frame {
  readonly bytes: string;
  readonly cameInPieces: boolean;
}

/** Cuts one direction of a connection into messages. */
export class Frames {
  private held = '';

  constructor(private readonly lengthOf: (held: string) => number | undefined) {}

  /** The bytes of the unfinished message: as many as it says it has, or else as have come. */
  get unfinishedBytes(): number {
    return this.held === '' ? 0 : (this.lengthOf(this.held) ?? this.held.length);
  }

  add(bytes: Buffer): Frame[] {
    const frames: Frame[] = [];
    let cameInPieces = this.held !== '';
    this.held += bytes.toString('latin1');
    while (this.held !== '') {
      const length = this.lengthOf(this.held);
      if (length === undefined || length > this.held.length) break;
      frames.push({ bytes: this.held.slice(0, length), cameInPieces });
      this.held = this.held.slice(length);
      cameInPieces = false;
    }
    return frames;
  }
}

export function lengthThrough(end: string): (held: string) => number | undefined {
  return (held) => (held.includes(end) ? held.indexOf(end) + end.length : undefined);
}

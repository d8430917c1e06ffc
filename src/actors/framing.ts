import { Observable, type OperatorFunction } from 'rxjs';

/** Bytes that cannot be framed. The wiring blames the peer with this message, and closes. */
export class FrameError extends Error {}

/** Says how long the first frame in `held` is, as soon as that is known. */
export type Measure = (held: Buffer) => number | undefined;

export function endingWith(terminator: string): Measure {
  const bytes = Buffer.from(terminator, 'latin1');
  return (held) => {
    const at = held.indexOf(bytes);
    return at < 0 ? undefined : at + bytes.length;
  };
}

/** A big-endian count of the bytes that follow it. */
export function lengthPrefixed(prefixBytes: number): Measure {
  return (held) =>
    held.length < prefixBytes ? undefined : prefixBytes + held.readUIntBE(0, prefixBytes);
}

const NOTHING = Buffer.alloc(0);

/** Bytes not yet consumed. It never overwrites what it has handed out. */
export class ByteQueue {
  held: Buffer = NOTHING;
  private spareBytes = 0;

  push(chunk: Buffer): void {
    const { held } = this;
    const length = held.length + chunk.length;
    if (held.length === 0) {
      this.held = chunk;
      this.spareBytes = 0;
    } else if (chunk.length <= this.spareBytes) {
      this.held = Buffer.from(held.buffer, held.byteOffset, length);
      this.held.set(chunk, held.length);
      this.spareBytes -= chunk.length;
    } else {
      // Doubling keeps a trickled frame from being copied once for every byte.
      this.held = Buffer.concat([held, chunk], length + held.length).subarray(0, length);
      this.spareBytes = held.length;
    }
  }

  take(length: number): Buffer {
    const { held } = this;
    this.held = length >= held.length ? NOTHING : held.subarray(length);
    return length >= held.length ? held : held.subarray(0, length);
  }
}

export interface Framing<T> {
  readonly measure: Measure;
  /** The longest frame, with its header or terminator. */
  readonly limitBytes: number;
  readonly parse: (frame: Buffer) => T;
  /** Tells the machine of a read that ended inside a frame. */
  readonly partial?: (held: Buffer) => T;
  /** The last thing that the machine hears when a frame is too long, before the FrameError. */
  readonly overflow?: (start: Buffer) => T;
}

/**
 * Cuts a stream into frames. Each is delivered before the next is measured, so `measure` may
 * depend on what the machine has heard.
 */
export function frames<T>(framing: Framing<T>): OperatorFunction<Buffer, T> {
  const { measure, limitBytes, parse, partial, overflow } = framing;
  return (chunk$) =>
    new Observable<T>((subscriber) => {
      const queue = new ByteQueue();
      const drain = (): void => {
        while (queue.held.length > 0 && !subscriber.closed) {
          const length = measure(queue.held);
          if ((length ?? queue.held.length + 1) > limitBytes) {
            if (overflow) subscriber.next(overflow(queue.take(limitBytes)));
            throw new FrameError(`a message is at most ${limitBytes} bytes long`);
          }
          if (length === undefined || length > queue.held.length) {
            if (partial) subscriber.next(partial(queue.held));
            return;
          }
          if (length < 1) throw new FrameError('a message cannot be empty');
          subscriber.next(parse(queue.take(length)));
        }
      };
      return chunk$.subscribe({
        next: (chunk) => {
          try {
            queue.push(chunk);
            drain();
          } catch (error) {
            subscriber.error(error);
          }
        },
        error: (error: unknown) => subscriber.error(error),
        complete: () => subscriber.complete(),
      });
    });
}

import {
  concatMap,
  defer,
  delay,
  dematerialize,
  map,
  materialize,
  Observable,
  of,
  tap,
  type MonoTypeOperatorFunction,
} from 'rxjs';
import { FrameError } from '../../../actors/framing.js';
import type { Host } from '../../../actors/host.js';
import type { Random } from '../../../actors/random.js';
import { isAction, type Invalid, type Request } from '../codec/messages.js';

const MAX_WAITING = 1000;

/**
 * The time that actions take. They all happen on a common beat, in an order that is drawn anew for
 * each, so it is of no use to be the first to ask. A target may be gone by the time of the shot.
 */
export class Beat {
  /** Who waits for each coming beat, by its number. */
  private readonly waiting = new Map<number, (() => void)[]>();
  /** A real timer may run a little early, so the clock alone does not say which beat is next. */
  private last = 0;
  private readonly random: Random;

  constructor(
    private readonly host: Host,
    private readonly periodMs: number,
  ) {
    this.random = host.random.stream('beat');
  }

  /** Holds each action of one connection until the next beat, and all that follows it in line. */
  readonly pace: MonoTypeOperatorFunction<Request | Invalid> = (request$) =>
    defer(() => {
      let held = 0;
      return request$.pipe(
        materialize(),
        tap(() => {
          if (++held > MAX_WAITING)
            throw new FrameError(`at most ${MAX_WAITING} requests wait for their turn`);
        }),
        concatMap((next) => {
          const waits = next.kind === 'N' && isAction(next.value);
          const turn$ = waits ? this.next$.pipe(map(() => next)) : of(next);
          // By the clock, so that each request has had all its effects before the next begins.
          return turn$.pipe(delay(0, this.host.scheduler));
        }),
        tap(() => held--),
        dematerialize(),
      );
    });

  private readonly next$ = new Observable<void>((subscriber) => {
    const { clock } = this.host;
    const number = Math.max(this.last, Math.floor(clock.now() / this.periodMs)) + 1;
    const others = this.waiting.get(number);
    const release = (): void => {
      subscriber.next();
      subscriber.complete();
    };
    if (others) return void others.push(release);
    this.waiting.set(number, [release]);
    clock.after(Math.max(0, number * this.periodMs - clock.now()), () => this.strike(number));
  });

  private strike(number: number): void {
    this.last = Math.max(this.last, number);
    for (const release of this.random.shuffled(this.waiting.get(number) ?? [])) release();
    this.waiting.delete(number);
  }
}

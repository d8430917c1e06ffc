import type { Violate } from '../../../checker.js';

/** How long a server that is not known to answer at once may take. */
export const GRACE_MS = 2000;

/** A message that the server owes. */
export interface Answer<R> {
  /** In words, for a violation. */
  readonly what: string;
  readonly fits: (reply: R) => boolean;
  /** What breaks if it does not come: by default `answered`, or `right-answer` if another does. */
  readonly invariant?: string | undefined;
  readonly isPeek?: boolean;
}

/** Looks at the next answer, whatever it is, and leaves it. One that is `likely` is surely meant. */
export function peek<R>(likely?: Answer<R>): Answer<R> {
  return { what: 'an answer', fits: likely?.fits ?? (() => false), isPeek: true };
}

/** What the server must do about one request. It yields each answer that is due, and is handed it. */
export type Duty<R, T = void> = Generator<Answer<R>, T, R>;

interface Debt<R> {
  readonly duty: Duty<R>;
  /** The request, or whatever else it arose from. */
  readonly cause: string;
  readonly cameInPieces?: boolean;
}

/** One connection at the server, and what is owed on it, in order. */
export class ClientModel<R> {
  /** Empty until it has one. */
  name = '';
  /** From this time on the server must close it, and takes no more requests from it. */
  dismissedMs: number | undefined;
  mayBeClosed = false;
  /** The spec says nothing of what happens on it from here on. */
  isOver = false;
  private readonly debts: Debt<R>[] = [];
  private due: Answer<R> | undefined;
  private dueMs = 0;
  private allowed: { fits: (reply: R) => boolean; untilMs: number }[] = [];

  constructor(
    readonly link: string,
    readonly peer: string,
    private readonly now: () => number,
    private readonly violate: Violate,
  ) {}

  owe(debt: Debt<R>): void {
    if (this.debts.push(debt) === 1) this.proceed(debt.duty.next());
  }

  /** One such message may come soon, but need not. */
  allow(fits: (reply: R) => boolean): void {
    this.allowed = this.allowed.filter(({ untilMs }) => untilMs >= this.now());
    this.allowed.push({ fits, untilMs: this.now() + GRACE_MS });
  }

  takeAllowed(reply: R): boolean {
    const at = this.allowed.findIndex(({ fits, untilMs }) => untilMs >= this.now() && fits(reply));
    return at >= 0 && this.allowed.splice(at, 1).length > 0;
  }

  /** False if the reply is not the answer that is due. */
  takeAnswer(reply: R): boolean {
    while (this.due?.isPeek && this.due.fits(reply)) this.resume(reply);
    if (!this.due?.fits(reply)) return false;
    this.resume(reply);
    return true;
  }

  /** The reply is meant as an answer, and nothing else has claimed it. */
  judgeAnswer(reply: R, shown: string, invariant = 'right-answer'): void {
    while (this.due?.isPeek) this.resume(reply);
    if (this.takeAnswer(reply)) return;
    if (this.due) this.fail(invariant, shown);
    else this.violate(invariant, `${this.link} got ${shown}, which answers nothing`);
  }

  /** What fell due before this time must have come. */
  checkDue(beforeMs: number): void {
    if (this.due && this.dueMs < beforeMs) this.fail('answered', 'nothing');
  }

  private resume(reply: R): void {
    this.proceed(this.debts[0]?.duty.next(reply));
  }

  /** Goes on from the first debt's latest step, to the next answer that is due. */
  private proceed(latest?: IteratorResult<Answer<R>>): void {
    let step = latest;
    while (this.debts.length > 0 && (!step || step.done)) {
      this.debts.shift();
      step = this.debts[0]?.duty.next();
    }
    this.due = step && !step.done ? step.value : undefined;
    this.dueMs = this.now();
  }

  private fail(byDefault: string, got: string): void {
    const { cause = '', cameInPieces = false } = this.debts[0] ?? {};
    const { what = '', invariant } = this.due ?? {};
    const how = cameInPieces ? ', which came in pieces' : '';
    this.violate(
      invariant ?? (cameInPieces ? 'heard-as-sent' : byDefault),
      `${this.link} got ${got} in place of ${what}, after ${cause}${how}`,
    );
    this.proceed();
  }
}

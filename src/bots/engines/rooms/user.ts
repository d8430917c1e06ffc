import type { Tagged } from '../../../actors/journal.js';
import { remember } from '../../../worlds/engines/recent.js';
import type { Format, Interpreter } from '../../../worlds/engines/rooms/codec/index.js';
import type { ChatEvent } from '../../../worlds/engines/rooms/notes.js';

const MAX_ROOMS = 1000;
const MAX_ACQUAINTANCES = 32;
const MAX_ERRANDS = 256;

/** A request, or several that need no answer. None at all is a pause. */
export type Step<M> = M | readonly M[];

/** What a bot does, from top to bottom. It returns a reason if it has to give up. */
export type Routine<M> = Generator<Step<M>, string | void, void>;

/** A user at the client's end: what it has learned, and what it still has to send. */
export class Chatter<M extends Tagged> {
  /** Empty until the server knows it by a name. */
  name = '';
  readonly rooms = new Set<string>();
  /** Other users that it has heard of lately. */
  readonly acquaintances: string[] = [];
  readonly counts = { said: 0, told: 0, refused: 0 };
  /** The last refusal or notice. */
  lastWord = '';
  /** The server has said that it will close. */
  isDismissed = false;
  /** Steps that go before the routine's next one. */
  readonly errands: Step<M>[] = [];
  onNews: (events: ChatEvent) => void = () => undefined;

  constructor(
    readonly format: Format<M>,
    private readonly interpreter: Interpreter<M>,
  ) {}

  get isWaiting(): boolean {
    return this.interpreter.pending !== undefined;
  }

  /** False when too much is waiting already. */
  queue(step: Step<M>): boolean {
    return this.errands.length < MAX_ERRANDS && this.errands.push(step) > 0;
  }

  /** Returns the request as a server will read it, or nothing if the protocol cannot carry it. */
  sends(wanted: M): M | undefined {
    const request = this.format.parseRequest(this.format.encode(wanted));
    if (request.type !== wanted.type) {
      this.learn({ type: 'refused', text: `that is no valid ${wanted.type}, and was not sent` });
      return undefined;
    }
    for (const events of this.interpreter.asked(request)) this.learn(events);
    return request;
  }

  heard(reply: M): void {
    for (const events of this.interpreter.answered(reply)) this.learn(events);
  }

  private learn(events: ChatEvent): void {
    if (events.type === 'said' || events.type === 'told' || events.type === 'refused') {
      this.counts[events.type]++;
    }
    if (events.type === 'named') this.name = events.name;
    else if (events.type === 'joined' && this.rooms.size < MAX_ROOMS) this.rooms.add(events.room);
    else if (events.type === 'left') this.rooms.delete(events.room);
    else if (events.type === 'told') this.meet(events.from);
    else if (events.type === 'listed' && events.room)
      events.names.forEach((name) => this.meet(name));
    else if (events.type === 'refused' || events.type === 'notice') this.lastWord = events.text;
    else if (events.type === 'gone') this.isDismissed = true;
    this.onNews(events);
  }

  private meet(name: string): void {
    if (name === this.name || this.acquaintances.includes(name)) return;
    remember(this.acquaintances, name, MAX_ACQUAINTANCES);
  }
}

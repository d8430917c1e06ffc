import type { Tagged } from '../../actors/journal.js';
import { remember } from '../../worlds/engines/recent.js';
import type { ChatEvent } from '../../worlds/engines/rooms/notes.js';
import type { Format, Interpreter } from '../../worlds/engines/rooms/tcp/protocol.js';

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
  onNews: (news: ChatEvent) => void = () => undefined;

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
    for (const news of this.interpreter.asked(request)) this.learn(news);
    return request;
  }

  heard(reply: M): void {
    for (const news of this.interpreter.answered(reply)) this.learn(news);
  }

  private learn(news: ChatEvent): void {
    if (news.type === 'said' || news.type === 'told' || news.type === 'refused') {
      this.counts[news.type]++;
    }
    if (news.type === 'named') this.name = news.name;
    else if (news.type === 'joined' && this.rooms.size < MAX_ROOMS) this.rooms.add(news.room);
    else if (news.type === 'left') this.rooms.delete(news.room);
    else if (news.type === 'told') this.meet(news.from);
    else if (news.type === 'listed' && news.room) news.names.forEach((name) => this.meet(name));
    else if (news.type === 'refused' || news.type === 'notice') this.lastWord = news.text;
    else if (news.type === 'gone') this.isDismissed = true;
    this.onNews(news);
  }

  private meet(name: string): void {
    if (name === this.name || this.acquaintances.includes(name)) return;
    remember(this.acquaintances, name, MAX_ACQUAINTANCES);
  }
}

import type { Tagged } from '../../../../actors/journal.js';
import type { Script } from '../../../checking/check.js';
import type { CheckContext } from '../../../checking/context.js';
import { Visit, type Caller } from './caller.js';
import type { Phrases, RoomProtocol } from './protocol.js';

export type Visitor<M extends Tagged> = Caller<M> & { readonly says: Phrases<M> };

/** A visit to a server with named rooms. It has a room of its own, which does not exist yet. */
export class RoomVisit<S, M extends Tagged> extends Visit<S, M> {
  readonly room: string;

  constructor(
    context: CheckContext<S>,
    private readonly dialect: RoomProtocol<S, M>,
  ) {
    super(context, dialect);
    this.room = this.freshRoom();
  }

  freshRoom(): string {
    return this.dialect.roomPrefix + this.fresh();
  }

  /** Somebody who has said hello, and is in no room. */
  *outsider(name = this.fresh()): Script<Visitor<M>> {
    const visitor = Object.assign(yield* this.connect(name), { says: this.dialect.phrases(name) });
    for (const request of visitor.says.hello) yield* visitor.ask(request);
    return visitor;
  }

  /** Somebody in the room, which is made if need be. */
  *member(): Script<Visitor<M>> {
    const visitor = yield* this.outsider();
    yield* this.enter(visitor, this.room);
    return visitor;
  }

  *enter(visitor: Visitor<M>, room: string): Script {
    if (visitor.says.create) yield* visitor.ask(visitor.says.create(room));
    yield* visitor.ask(visitor.says.join(room));
  }

  /** Where messages wait on the server, asks for them. */
  fetch(visitor: Visitor<M>): void {
    if (visitor.says.read) visitor.send(visitor.says.read(this.room));
  }
}

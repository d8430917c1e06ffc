import { of, ReplaySubject, Subject } from 'rxjs';
import type { Host } from '../../../../actors/host.js';
import type { Tagged, Verdict } from '../../../../actors/journal.js';
import { MessageLink } from '../../../../actors/link.js';
import type { RunningMachine } from '../../../../actors/machine.js';
import { connect } from '../../../../actors/sockets.js';
import { serverOf } from '../../../../worlds/config.js';
import {
  codecOf,
  type Format,
  type Interpreter,
  type Protocol,
} from '../../../../worlds/engines/rooms/codec/index.js';
import type { ChatEvent } from '../../../../worlds/engines/rooms/notes.js';
import type { ProgramConfig } from '../../../../worlds/world.js';
import { client, PATIENCE_MS, type ClientInput, type Ending } from './machine.js';
import { UserModel } from './user.js';

/** What a server that serves nobody may also say. */
const UNSERVING: readonly ChatEvent['type'][] = ['refused', 'notice', 'gone'];
const UNANSWERED = `had no answer for ${PATIENCE_MS / 1000} s`;

/** The time for the next request. The client waits for a batch, or to be told to leave. */
export interface Turn {
  readonly type: 'turn';
  readonly user: UserModel;
}

/**
 * Joins the `client` machine to a server. Only the protocol's interpreter knows what a message
 * means, so it stands between the two, where `attach` would join them directly.
 */
export class ChatClient<S extends object, M extends Tagged> {
  readonly running: RunningMachine<typeof client>;
  readonly heard$ = new Subject<M>();
  readonly event$ = new Subject<ChatEvent>();
  /** It repeats the last turn, so that the turn on which one task ends is the next one's first. */
  readonly turn$ = new ReplaySubject<Turn>(1);
  readonly user = new UserModel();
  private readonly format: Format<M>;
  private readonly interpreter: Interpreter<M>;
  private readonly sent$ = new Subject<M>();
  private readonly answered$ = new Subject<{ type: 'answered' }>();

  /** `finish` is told how the connection ended. */
  constructor(
    host: Host,
    config: ProgramConfig<S>,
    protocol: Protocol<S, M>,
    input: ClientInput,
    finish: (verdict: Verdict, ending: Ending) => void = (verdict) => host.finish(verdict),
  ) {
    this.format = protocol.format(config.settings);
    this.interpreter = protocol.interpreter();
    this.running = host.run(client, { name: client.id, input }).receive(this.answered$);
    host.subscribe(this.running.emitted$, (effect) => {
      if (effect.type === 'batch') this.send(effect.requests);
      else this.turn$.next({ type: 'turn', user: this.user });
    });
    host.subscribe(connect(host, serverOf(config)), (connection) => {
      const codec = codecOf(this.format, 'client');
      const link = new MessageLink(host, connection, { codec, relayed$: this.sent$ });
      this.running.receive(of({ type: 'connected' as const }));
      host.subscribe(link.heard$, (reply) => this.hear(reply));
      host.subscribe(this.running.ended$, () => link.close());
      host.subscribe(this.running.done$, (ending) => finish(verdictOf(ending, this.user), ending));
      link.read(this.running);
    });
  }

  private send(requests: readonly Tagged[]): void {
    const { encode }: Format<Tagged> = this.format;
    for (const wanted of requests) {
      // This is the request as a server will read it.
      const request = this.format.parseRequest(encode(wanted));
      const isValid = request.type === wanted.type;
      const text = `that is no valid ${wanted.type}, and was not sent`;
      this.learn(isValid ? this.interpreter.asked(request) : [{ type: 'refused', text }]);
      if (isValid) this.sent$.next(request);
    }
    if (!this.interpreter.pending) this.answered$.next({ type: 'answered' });
  }

  private hear(reply: M): void {
    const { pending } = this.interpreter;
    const events = this.interpreter.answered(reply);
    this.user.wasServed ||= events.some(({ type }) => !UNSERVING.includes(type));
    this.learn(events);
    this.heard$.next(reply);
    if (pending && !this.interpreter.pending) this.answered$.next({ type: 'answered' });
  }

  private learn(events: readonly ChatEvent[]): void {
    for (const event of events) {
      this.user.learn(event);
      this.event$.next(event);
    }
  }
}

function verdictOf(ending: Ending, user: UserModel): Verdict {
  const { said, told, refused } = user.counts;
  const tally = `sent ${said} and received ${told} messages${refused ? `; ${refused} refused` : ''}`;
  if (ending.type === 'leave') return { ok: !ending.failure, text: ending.failure ?? tally };
  if (ending.type === 'unanswered') return { ok: false, text: `${UNANSWERED}; ${tally}` };
  if (user.isDismissed) return { ok: user.wasServed, text: user.lastWord };
  return { ok: false, text: `was disconnected; ${tally}` };
}

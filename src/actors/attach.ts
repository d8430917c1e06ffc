import type { Observable } from 'rxjs';
import type { AnyStateMachine, EventFromLogic, InputFrom } from 'xstate';
import type { Effect } from './effects.js';
import type { Host } from './host.js';
import type { Tagged } from './journal.js';
import { MessageLink, type LinkOptions } from './link.js';
import type { RunningMachine } from './machine.js';
import type { Connection } from './network.js';

/** What an attached machine may emit. `flush` asks for `flushed`: bulk senders wait for it. */
export type Outgoing<Out, N = never> = Effect<Out, N> | { type: 'flush' };

export interface AttachOptions<M extends AnyStateMachine, Out> extends LinkOptions<
  EventFromLogic<M>,
  Out
> {
  readonly input: InputFrom<M>;
}

export type AttachedMachine<M extends AnyStateMachine> = RunningMachine<M> & {
  /** The peer's messages, which the machine already receives. */
  readonly heard$: Observable<EventFromLogic<M>>;
};

/**
 * Runs a machine on a connection: bytes ─▶ decode ─▶ machine ─▶ encode ─▶ bytes. When either of the
 * two ends, so does the other.
 */
export function attach<M extends AnyStateMachine, Out extends Tagged>(
  host: Host,
  connection: Connection,
  machine: M,
  options: AttachOptions<M, Out>,
): AttachedMachine<M> {
  const { peer, dialled } = connection;
  const name = `${machine.id} ${dialled ? 'to' : 'for'} ${peer}`;
  const running = host.run(machine, { name, input: options.input, peer });
  const link = new MessageLink(host, connection, options);
  join(link, running);
  return Object.assign(running, { heard$: link.heard$ });
}

function join<In extends Tagged, Out extends Tagged>(
  link: MessageLink<In, Out>,
  running: RunningMachine<AnyStateMachine>,
): void {
  running.receive(link.heard$, link.event$);
  link.event$.subscribe({ complete: () => running.stop() });
  running.perform(
    (effect: Outgoing<Out>) => {
      if (effect.type === 'send') link.send(effect.message);
      else if (effect.type === 'flush') link.flush();
    },
    () => link.close(),
  );
  link.read();
}

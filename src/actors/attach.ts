import type { Observable } from 'rxjs';
import type { AnyStateMachine, EventFromLogic, InputFrom } from 'xstate';
import type { Host } from './host.js';
import type { Tagged } from './journal.js';
import { MessageLink, type LinkOptions } from './link.js';
import type { RunningMachine } from './machine.js';
import type { Connection } from './network.js';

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
  const anyMachine: RunningMachine<AnyStateMachine> = running;
  anyMachine.join(link);
  running.owningTimers(() => link.read(anyMachine, anyMachine));
  return Object.assign(running, { heard$: link.heard$ });
}

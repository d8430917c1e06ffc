import { Subject } from 'rxjs';
import type { InputFrom } from 'xstate';
import type { Host } from '../../../actors/host.js';
import { MessageLink, type LinkOptions } from '../../../actors/link.js';
import type { RunningMachine } from '../../../actors/machine.js';
import type { Connection } from '../../../actors/network.js';
import { silence } from '../../../actors/operators.js';
import type { Invalid, Request, SoundResponse } from '../codec/messages.js';
import { session } from './session.js';

interface Options extends LinkOptions<Request | Invalid, SoundResponse> {
  readonly input: InputFrom<typeof session>;
  readonly serve: (request: Request) => void;
}

/**
 * Runs a session on a connection. Once it is `commanding` it allows every request, so these go
 * straight to the world, where `attach` would wake the machine only to pass each one on.
 */
export function startSession(
  host: Host,
  connection: Connection,
  options: Options,
): RunningMachine<typeof session> {
  const { peer } = connection;
  const { input } = options;
  const running = host.run(session, { name: `session for ${peer}`, input, peer });
  const link = new MessageLink(host, connection, options);
  const served$ = new Subject<void>();
  const serve = (request: Request): void => {
    served$.next();
    options.serve(request);
  };
  running.join({
    perform: (effect) => (effect.type === 'request' ? serve(effect.request) : link.perform(effect)),
    ended: () => link.close(),
  });
  link.read(running, {
    deliver(message) {
      if (message.type !== 'invalid' && running.snapshot.value === 'commanding') serve(message);
      else running.deliver(message);
    },
  });
  return running.receive(served$.pipe(silence(input.idleLimitMs, host.clock)));
}

import { Subject } from 'rxjs';
import type { AnyActorRef, AnyStateMachine } from 'xstate';
import type { Host } from '../../../../actors/host.js';
import type { Tagged } from '../../../../actors/journal.js';
import { listen } from '../../../../actors/sockets.js';
import { wire } from '../../../../actors/wire.js';
import type { Program, Reporter, RunInfo, World } from '../../../world.js';
import type { ChatEvent } from '../notes.js';
import { chatReporter } from '../view/index.js';
import type { Guest, Hall } from './hall.js';
import { codecOf, type Interpreter, type Protocol } from './protocol.js';

type Own = 'name' | 'summary' | 'port' | 'settings' | 'invariants' | 'describe' | 'checks';

/** What one chat world has of its own. */
export interface Design<S, M extends Tagged> extends Pick<World<S, M>, Own | 'fileSetting'> {
  readonly protocol: Protocol<S, M>;
  /** Runs once for each connection, with the hall and its own guest as input. */
  readonly session: AnyStateMachine;
  readonly hall: (settings: S, host: Host) => Hall<M>;
}

export function chatWorld<S, M extends Tagged>(design: Design<S, M>): World<S, M> {
  const { protocol, session, hall, ...own } = design;
  return {
    ...own,
    transport: 'tcp',
    assumes: { also: ['crash'] },
    machines: [session],
    server: serverOf(design),
    reporter: (runInfo) => reporterOf(protocol, runInfo),
    dissect: (settings) => ({
      toServer: codecOf(protocol.format(settings), 'server').decode,
      toClient: codecOf(protocol.format(settings), 'client').decode,
    }),
  };
}

function serverOf<S, M extends Tagged>(design: Design<S, M>): Program<S> {
  return {
    start(host, { settings, address }) {
      const hall = design.hall(settings, host);
      const codec = codecOf(design.protocol.format(settings), 'server');
      listen(host, address, (connection) => {
        const relayed$ = new Subject<M>();
        const me: Guest<M> = {
          name: '',
          tell: (message) => relayed$.next(message),
          dismiss: () => actor.send({ type: 'dismissed' }),
        };
        const wiring = { input: { me, hall }, codec, relayed$, onEnd: () => hall.release(me) };
        const actor: AnyActorRef = wire(host, connection, design.session, wiring);
      });
      return {
        shutDown() {
          for (const actor of [...host.actors.keys()]) actor.send({ type: 'shutdown' });
          host.finish({ ok: true, text: 'shut down' });
        },
      };
    },
  };
}

/** Follows each connection at the server's end, or at the bots' when the server is a stranger. */
function reporterOf<S, M extends Tagged>(
  protocol: Protocol<S, M>,
  runInfo: RunInfo<S>,
): Reporter<M> {
  const atServer = runInfo.members.some(({ name }) => name === 'server');
  const links = new Map<string, { who: string; interpreter: Interpreter<M> }>();
  return chatReporter((entry, board) => {
    if (atServer && entry.host !== 'server') return;
    const end = (link: string, lost: boolean): void => {
      board.post(links.get(link)?.who ?? '', { type: 'gone', lost });
      links.delete(link);
    };
    if (entry.type === 'sent' || entry.type === 'heard') {
      const { who = '', interpreter } = links.get(entry.link) ?? {};
      const isRequest = (entry.type === 'heard') === atServer;
      const news: ChatEvent[] =
        interpreter?.[isRequest ? 'asked' : 'answered'](entry.message) ?? [];
      for (const each of news) board.post(who, each);
    } else if (entry.type === 'open') {
      const who = atServer ? entry.peer : entry.host;
      links.set(entry.link, { who, interpreter: protocol.interpreter() });
    } else if (entry.type === 'close') {
      end(entry.link, entry.by === 'reset');
    } else if (entry.type === 'stop' && atServer) {
      for (const link of links.keys()) end(link, true);
    }
  });
}

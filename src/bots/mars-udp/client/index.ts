import {
  filter,
  finalize,
  map,
  merge,
  mergeMap,
  NEVER,
  of,
  partition,
  type Observable,
} from 'rxjs';
import type { Host } from '../../../actors/host.js';
import { ofType } from '../../../actors/operators.js';
import type { DatagramCodec, Port } from '../../../actors/port.js';
import { openPort } from '../../../actors/sockets.js';
import { serverOf } from '../../../worlds/config.js';
import { Archive } from '../../../worlds/engines/photos/archive.js';
import {
  codec,
  RST,
  type Command,
  type Message,
  type Packet,
} from '../../../worlds/mars-udp/codec.js';
import type { Ending, Note } from '../../../worlds/mars-udp/notes.js';
import { TIMEOUT_MS } from '../../../worlds/mars-udp/rules.js';
import type { Cancel } from '../../../worlds/mars-udp/server/ending.js';
import { runReceiver, runSender } from '../../../worlds/mars-udp/server/transfer.js';
import type { Settings } from '../../../worlds/mars-udp/settings.js';
import type { ProgramConfig } from '../../../worlds/world.js';
import { handshake } from './handshake.js';

/** Long enough to hear the probe's FIN again, and short enough for someone who waits. */
const LINGER_MS = 1.5 * TIMEOUT_MS;

const WITHOUT_ID: Message = { type: 'invalid', id: 0, rule: 'the probe’s packets have an id' };

export interface Task {
  /** What to upload. Without it, the task is a download. */
  readonly firmware: Buffer | undefined;
  readonly codec?: DatagramCodec<Message, Packet>;
  readonly cancel$?: Observable<Cancel>;
}

/** Runs one transfer from a port of its own, and gives its ending. */
export function transfer(
  host: Host<Note>,
  config: ProgramConfig<Settings>,
  task: Task,
): Observable<Ending> {
  return openPort(host, { ...config.address, port: 0 }, task.codec ?? codec).pipe(
    mergeMap((port) => transferOn(port, host, config, task).pipe(finalize(port.close))),
  );
}

function transferOn(
  port: Port<Message, Packet>,
  host: Host<Note>,
  config: ProgramConfig<Settings>,
  { firmware, cancel$ = NEVER }: Task,
): Observable<Ending> {
  const remote = serverOf(config);
  const command: Command = firmware ? 'upload' : 'download';
  const packet$ = port.received$.pipe(
    // A probe with several addresses may answer from another, so only its port is compared.
    filter(({ message, from }) => from.port === remote.port && message.id !== undefined),
    map(({ message }) => (message.id === 0 && message.type !== 'rst' ? WITHOUT_ID : message)),
  );
  const name = `handshake with ${host.net.nameOf(remote)}`;
  const opening = host.run(handshake, { name, input: { command } }).receive(packet$, cancel$);
  port.transmit(opening.emitted$.pipe(ofType('send')), remote);
  return opening.done$.pipe(
    mergeMap(({ id, held, ending }) => {
      if (id === 0) return of(ending);
      const isOwn = (message: Message): boolean => message.id === id;
      const [own$, stray$] = partition(packet$, isOwn);
      // Each repeated SYN opened a connection too, which holds one of the probe's slots.
      host.subscribe(stray$, ({ type, id = 0 }) => {
        if (type !== 'rst') port.send({ ...RST, id }, remote);
      });
      const channel = {
        id,
        command,
        port,
        remote,
        event$: merge(held.filter(isOwn), own$, cancel$),
      };
      if (firmware) return runSender(host, channel, firmware).done$;
      const archive = new Archive(host.files, { stem: 'foto', extension: '.png' });
      return runReceiver(host, channel, { deposit: archive.deposit(), lingerMs: LINGER_MS }).done$;
    }),
  );
}

export function firmwareFor(host: Host, { firmware, fileBytes }: Settings): Buffer {
  return firmware?.bytes ?? host.random.bytes(fileBytes);
}

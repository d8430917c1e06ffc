import { catchError, concatMap, EMPTY, last, pipe, range, tap, type Observable } from 'rxjs';
import { assign, enqueueActions, setup } from 'xstate';
import { attach } from '../../../../actors/attach.js';
import type { Host } from '../../../../actors/host.js';
import type { Tagged, Verdict } from '../../../../actors/journal.js';
import type { LinkEvent } from '../../../../actors/link.js';
import type { Connection } from '../../../../actors/network.js';
import { connect } from '../../../../actors/sockets.js';
import { serverOf } from '../../../../worlds/config.js';
import { remember } from '../../../../worlds/engines/recent.js';
import {
  codecOf,
  type Protocol,
  type RoomProtocol,
} from '../../../../worlds/engines/rooms/codec/index.js';
import type { BotSettings } from '../../../../worlds/engines/rooms/settings.js';
import type { ProgramConfig } from '../../../../worlds/world.js';
import type { Bot } from '../../../world-module.js';
import { nickname } from '../../small-talk.js';
import { times } from '../reckless.js';

const VISITS = 3;
/** A little more than any share. */
const GRABS = 110;
/** Long enough for a server to give up a sleeper, and pass on the rest of a flood. */
const STAY_MS = 45_000;
const MAX_HEARD = 32;
/** 2 Mbit/s, in reads of about this size. */
const LAGGARD_BYTES_A_MS = 250;
const LAGGARD_READ_BYTES = 16_384;
/** A sleeper reads for as long as it takes to meet a flooder. */
const SLEEPER_AWAKE_MS = 2500;

/** What a selfish bot knows. */
export interface Visit<M> {
  readonly name: string;
  /** The laggards and sleepers of the run. */
  readonly readers: readonly string[];
  /** The latest that the server sent. */
  readonly heard: readonly M[];
}

/** How one protocol words what selfish bots do. All of it is within the spec. */
export interface Excesses<M> {
  greet(name: string): readonly M[];
  /** Asks for the nth of what the server has only so many of. */
  grab(name: string, n: number): readonly M[];
  /** Brings a flooder and its readers together. Each does this twice, a second apart. */
  meet(visit: Visit<M>): readonly M[];
  flood(visit: Visit<M>): readonly M[];
}

/** Requests that leave in one write, under the first one's name. */
type Burst = Tagged & { readonly frames: Buffer };

interface SelfishInput {
  readonly steps: readonly { readonly draw: () => Burst | undefined; readonly waitMs: number }[];
}

/** Sends each burst of a list and waits a while, but not for any answer. */
export const selfish = setup({
  types: {
    input: {} as SelfishInput,
    context: {} as SelfishInput,
    events: {} as LinkEvent | Tagged,
    emitted: {} as { type: 'send'; message: Burst },
    output: {} as Verdict,
  },
  delays: { wait: ({ context }) => context.steps[0]?.waitMs ?? 0 },
  guards: { hasMore: ({ context }) => context.steps.length > 1 },
  actions: {
    burst: enqueueActions(({ context, enqueue }) => {
      const message = context.steps[0]?.draw();
      if (message) enqueue.emit({ type: 'send', message });
    }),
    next: assign({ steps: ({ context }) => context.steps.slice(1) }),
  },
}).createMachine({
  id: 'selfish',
  context: ({ input }) => input,
  output: ({ context: { steps } }) =>
    steps.length > 0 ? { ok: false, text: 'was disconnected' } : { ok: true, text: 'had its way' },
  initial: 'sending',
  states: {
    sending: {
      entry: 'burst',
      after: {
        wait: [
          { guard: 'hasMore', target: 'sending', reenter: true, actions: 'next' },
          { target: 'gone', actions: 'next' },
        ],
      },
      on: { disconnected: 'gone' },
    },
    gone: { type: 'final' },
  },
});

interface Script<M> {
  readonly name: string;
  readonly steps: readonly (readonly [draw: (visit: Visit<M>) => readonly M[], waitMs: number])[];
  readonly pace?: (host: Host, connection: Connection) => void;
}

function visit<S, M extends Tagged>(
  host: Host,
  config: ProgramConfig<S & object>,
  protocol: Protocol<S, M>,
  { name, steps, pace }: Script<M>,
): Observable<Verdict> {
  const format = protocol.format(config.settings);
  const heard: M[] = [];
  const readers = config.roster
    .filter(({ bot }) => bot === 'laggard' || bot === 'sleeper')
    .map((member) => nickname(member.name, 10));
  const burstOf = (requests: readonly M[]): Burst | undefined =>
    requests[0] && { ...requests[0], frames: Buffer.concat(requests.map(format.encode)) };
  const input = {
    steps: steps.map(([draw, waitMs]) => ({
      draw: () => burstOf(draw({ name, readers, heard })),
      waitMs,
    })),
  };
  const decode = pipe(
    codecOf(format, 'client').decode,
    tap((reply) => remember(heard, reply, MAX_HEARD)),
  );
  const codec = { decode, encode: ({ frames }: Burst) => frames };
  return connect(host, serverOf(config)).pipe(
    concatMap((connection) => {
      pace?.(host, connection);
      return attach(host, connection, selfish, { input, codec, sendLimitBytes: Infinity }).done$;
    }),
  );
}

function readSlowly(host: Host, connection: Connection): void {
  let unpaidBytes = 0;
  const next = ({ length }: Buffer): void => {
    unpaidBytes += length;
    if (unpaidBytes < LAGGARD_READ_BYTES) return;
    connection.pause();
    host.clock.after(Math.round(unpaidBytes / LAGGARD_BYTES_A_MS), () => connection.resume());
    unpaidBytes = 0;
  };
  // Its machine hears of a reset.
  host.subscribe(connection.data$.pipe(catchError(() => EMPTY)), next);
}

function stopReading({ clock }: Host, connection: Connection): void {
  clock.after(SLEEPER_AWAKE_MS, () => connection.pause());
}

/** The bots that would harm others, if the server let them. */
export function selfishBots<S extends BotSettings, M extends Tagged>(
  protocol: Protocol<S, M>,
  excesses: Excesses<M>,
): Record<'hog' | 'flooder' | 'laggard' | 'sleeper', Bot<S>> {
  const greet = ({ name }: Visit<M>): readonly M[] => excesses.greet(name);
  const meet = (known: Visit<M>): readonly M[] => excesses.meet(known);
  const grab = ({ name }: Visit<M>): M[] => times(GRABS, (n) => excesses.grab(name, n)).flat();
  const meeting = (
    summary: string,
    last: Script<M>['steps'][number],
    pace?: Script<M>['pace'],
  ): Bot<S> => ({
    summary,
    start(host, config) {
      const name = config.settings.name ?? nickname(host.name, 10);
      const steps = [[greet, 1000], [meet, 1000], [meet, 1000], last] as const;
      host.subscribe(visit(host, config, protocol, { name, steps, pace }), (verdict) =>
        host.finish(verdict),
      );
    },
  });
  return {
    hog: {
      summary: 'Asks for more rooms or accounts than its share, and comes back under other names',
      start(host, config) {
        const steps = [
          [greet, 200],
          [grab, 2000],
        ] as const;
        const verdict$ = range(1, VISITS).pipe(
          concatMap(() =>
            visit(host, config, protocol, { name: `hog${host.random.int(100, 999)}`, steps }),
          ),
          last(),
        );
        host.subscribe(verdict$, (verdict) => host.finish(verdict));
      },
    },
    flooder: meeting('Says more at once than its readers can take', [
      (known) => excesses.flood(known),
      40_000,
    ]),
    laggard: meeting(
      'Listens to a flooder, and reads at 2 Mbit/s',
      [() => [], STAY_MS],
      readSlowly,
    ),
    sleeper: meeting('Listens to a flooder, and stops reading', [() => [], STAY_MS], stopReading),
  };
}

/** In a world with named rooms. A flood is `count` texts of `length` characters, in `room`. */
export function roomExcesses<S, M extends Tagged>(
  protocol: RoomProtocol<S, M>,
  flood: { readonly room: string; readonly count: number; readonly length: number },
): Excesses<M> {
  const enter = (name: string, room: string): M[] => {
    const { create, join } = protocol.requests(name);
    return [...(create ? [create(room)] : []), join(room)];
  };
  return {
    greet: (name) => protocol.requests(name).hello(),
    grab: (name, n) => enter(name, `${protocol.roomPrefix}${name}n${n}`),
    meet: ({ name }) => enter(name, flood.room),
    flood({ name }) {
      const { say } = protocol.requests(name);
      return times(flood.count, (n) => say(flood.room, `${n} `.padEnd(flood.length, 'la')));
    },
  };
}

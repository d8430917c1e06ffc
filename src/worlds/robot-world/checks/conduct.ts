// The spec does not say what a client is to want, so one is compared with itself: what it does for a
// plain server, it must also do for an awkward one.
import { Mismatch, Skip, until, type Script } from '../../checking/script.js';
import type { TestServer } from './server.js';

/** The requests of a session that are compared. */
export const COMPARED = 6;
/** How long a reply is held back to see whether the client waits for it. Typing is faster. */
export const HOLD_MS = 600;
const EXIT_MS = 1000;
/** What the usual languages print of an error that nothing caught. */
const UNCAUGHT =
  /^(Exception in thread|Traceback \(most|panic: |thread '.*panicked|Unhandled exception|Node\.js v)/;

/** What is learnt of a client with a plain server. */
export const PLAINLY = {
  sends: (count: number): string => `sends ${count} requests`,
  waits: 'waits for each reply',
  fails: 'fails',
} as const;

/** How the client has crashed, if it has. */
export function* crashOf({ connection, context }: TestServer): Script<string | undefined> {
  if (!connection.isOpen) yield* until(() => context.exit !== undefined, EXIT_MS);
  const { journal, exit } = context;
  const logs = journal.flatMap((entry) => (entry.type === 'log' ? entry.text : []));
  const uncaught = logs.find((text) => UNCAUGHT.test(text));
  if (uncaught) return `a client that printed "${uncaught.slice(0, 200)}"`;
  // A shell's status for a program that a signal has killed.
  return exit && exit.status > 128 && exit.status < 160 ? `a client that ${exit.text}` : undefined;
}

/** A crash, or an end with an error. */
export function* failureOf(server: TestServer): Script<string | undefined> {
  const crash = yield* crashOf(server);
  const { exit } = server.context;
  return crash ?? (exit?.status ? `a client that ${exit.text}` : undefined);
}

/** It may give up, but in good order. */
export function* expectNoCrash(server: TestServer, occasion: string): Script {
  const crash = yield* crashOf(server);
  if (!crash) return;
  if (server.context.learned.has(PLAINLY.fails)) throw failsAnyway();
  throw new Mismatch(`no crash after ${occasion}`, crash);
}

/** It has sent as many requests as to a plain server, and has fared no worse. */
export function* expectUndisturbed(server: TestServer, occasion: string): Script {
  const { heard, connection, context } = server;
  const { learned } = context;
  const failure = yield* failureOf(server);
  const expected = `a client that goes on after ${occasion}`;
  if (learned.has(PLAINLY.sends(heard.length + 1))) {
    const ending = connection.isOpen ? `nothing for ${server.quietMs} ms` : 'a close';
    throw new Mismatch(expected, failure ?? `${ending}, where a plain server got another request`);
  }
  if (!failure) return;
  if (!learned.has(PLAINLY.fails)) throw new Mismatch(expected, failure);
  // Its requests still show that it read the replies, if it waits for them and got some way.
  if (heard.length < 3 || !learned.has(PLAINLY.waits)) throw failsAnyway();
}

function failsAnyway(): Skip {
  return new Skip('the client fails with a plain server too');
}

import type { Entry, Tagged } from '../../../actors/journal.js';
import type { Checker, RunInfo, Violate } from '../../checker.js';
import {
  Connections,
  type ConnectionChecker,
  type Opening,
} from '../../engines/invariants/connections.js';
import type { Note } from '../notes.js';
import type { Settings } from '../settings.js';
import { ClientChecker, RUDE } from './client-checker.js';
import { HeraldChecker } from './herald-checker.js';
import { HitRate } from './hit-rate.js';
import { ServerChecker } from './server-checker.js';
import { Breach, Vantage } from './vantage.js';

// The server is judged at its own end, where the order of all players' traffic is known. If that end
// is not in the journal, each client's end is followed as a game whose other players are hidden.
// A response is taken as the moment at which its command was carried out: the model says whether it
// can be right, and which messages are owed because of it.

export function invariants(
  runInfo: RunInfo<Settings>,
  violate: Violate,
  saw: (what: string) => void,
): Checker<Tagged, Note> {
  const hitRate = new HitRate();
  /** By the host at whose end they stand. */
  const servers = new Map<string, ServerChecker>();
  const clients = new Map<string, ClientChecker>();
  let seesServer = false;
  let isOurs = false;
  let isBroken = false;
  let nowMs = 0;

  function serverAt(host: string, end: Vantage['end'], isFresh = false): ServerChecker {
    const known = servers.get(host);
    if (known && !isFresh) return known;
    const checker = new ServerChecker(new Vantage(runInfo, end, saw), hitRate);
    checker.checkTime(nowMs);
    servers.set(host, checker);
    return checker;
  }

  function followServer(opening: Opening): ConnectionChecker | undefined {
    if (!opening.dialled) return serverAt(opening.host, 'server').open(opening);
    return seesServer ? undefined : serverAt(opening.host, 'client', true).open(opening);
  }

  function followClient({ host, peer, dialled }: Opening): ConnectionChecker | undefined {
    const member = runInfo.members.find(({ name }) => name === (dialled ? host : peer));
    if (!member || RUDE.includes(member.bot)) return undefined;
    // Another server's messages may be such as a client is free to ignore.
    const isHerald = member.bot === 'herald' && dialled && isOurs;
    const herald = isHerald ? new HeraldChecker(member.name, member.settings) : undefined;
    const checker = new ClientChecker(member, dialled && !runInfo.real, herald);
    const commands = (bytes: Buffer): void => checker.commands(bytes);
    const replies = (bytes: Buffer, t: number): void => checker.replies(bytes, t);
    if (!dialled) return { read: commands, sent: replies };
    clients.set(host, checker);
    return { sent: commands, read: replies };
  }

  const followers = [new Connections(followServer), new Connections(followClient)];

  function see(entry: Entry<Tagged, Note>): void {
    const { type, host } = entry;
    if (type === 'event') return;
    seesServer ||= type === 'listen' || (type === 'open' && !entry.dialled);
    isOurs ||= type === 'note';
    if (type === 'note') serverAt(host, 'server').noted(entry.note);
    if (type === 'blame' && entry.rule) servers.get(host)?.blamed(entry.peer);
    if (type === 'finish') clients.get(host)?.finished(entry.verdict);
    if (type === 'stop') for (const checkers of [servers, clients]) checkers.delete(host);
    for (const connections of followers) connections.see(entry);
  }

  /** After one violation the model and the server no longer agree, so more would only be noise. */
  function judge(t: number, entry?: Entry<Tagged, Note>): void {
    if (isBroken) return;
    try {
      if (t > nowMs) for (const server of servers.values()) server.checkTime(t);
      nowMs = t;
      if (entry) see(entry);
    } catch (error) {
      if (!(error instanceof Breach)) throw error;
      isBroken = true;
      violate(error.invariant, error.message);
    }
  }

  return {
    see: (entry) => judge(entry.t, entry),
    // The run's last moment is over too.
    end: (endMs) => judge(endMs + 1),
  };
}

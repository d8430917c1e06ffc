// Each host is judged by what it read and what it sent, so neither the network's faults nor a peer
// that is out of sight matter. Notes, files and verdicts are then held against that.
import type { Entry, Tagged } from '../../../actors/journal.js';
import type { Checker, RunInfo, Violate } from '../../checker.js';
import type { Note } from '../notes.js';
import type { Settings } from '../settings.js';
import { Agenda } from './duties.js';
import { FileChecker } from './files.js';
import type { HostInput, HostModel } from './host.js';
import { ProbeModel } from './probe.js';
import { ReportChecker } from './reports.js';
import { StationModel } from './station.js';

/** The slowest link on which 20 sends, 100 ms apart, leave ample time for an answer. */
const FAIR_LINK = { delayMs: 200, bandwidth: 100_000 };
/** These are not out to transfer a file, and only the probe's end of their traffic is journalled. */
const RUDE_BOTS = ['tester', 'flooder'];
/** For each invariant. */
const MAX_REPORTS = 5;

export function invariants(
  { settings, members, net, calmMs, real }: RunInfo<Settings>,
  report: Violate,
  saw: (what: string) => void = () => undefined,
): Checker<Tagged, Note> {
  const violate = sparing(report);
  const agenda = new Agenda(real, violate);
  const context = { agenda, violate, saw };
  const files = new FileChecker(context);
  const reports = new ReportChecker(context);
  const membersByName = new Map(members.map((member) => [member.name, member]));
  const storedBytes = new Map<string, number>();
  const hosts = new Map<string, HostModel>();
  const { latency, jitter, bandwidth = Infinity } = net;
  const isFair = latency + jitter <= FAIR_LINK.delayMs && bandwidth >= FAIR_LINK.bandwidth;
  /** The stations that started on a sound network, and since when nothing has stood in their way. */
  const hopeful = new Set<string>();
  let probe: ProbeModel | undefined;

  function hostOf(name: string): HostModel {
    const known = hosts.get(name);
    if (known) return known;
    const member = membersByName.get(name);
    const own = member?.settings ?? settings;
    const input: HostInput = {
      name,
      settings: own,
      earlierBytes: storedBytes.get(name) ?? 0,
      onWhole: (connection, file) => files.sentWhole(connection, file, own),
    };
    const isProbe = member ? member.bot === undefined : name === 'server';
    const host = isProbe
      ? (probe = new ProbeModel(context, input))
      : new StationModel(context, input);
    hosts.set(name, host);
    return host;
  }

  function carry(entry: Entry & { type: 'read' | 'sent' }): void {
    const host = hostOf(entry.host);
    const channel = host === probe ? entry.link : String(entry.local?.port);
    if (entry.type === 'read') return host.read(channel, entry.peer, entry.bytes);
    const { refusals } = host;
    host.send(channel, entry.bytes);
    if (host.refusals > refusals) hopeful.delete(host === probe ? entry.peer : entry.host);
  }

  function finish({ host: name, verdict }: Entry & { type: 'finish' }): void {
    const host = hostOf(name);
    if (!(host instanceof StationModel)) return;
    if (RUDE_BOTS.includes(membersByName.get(name)?.bot ?? '')) return;
    reports.finished(host, verdict);
    if (verdict.ok || !hopeful.has(name) || (host.wasReset && !probe?.hasTraffic)) return;
    // One that is being stopped fails too.
    host.unlessStopped('completes', `failed on a sound network: ${verdict.text}`);
  }

  return {
    see(entry) {
      agenda.advance(entry.t);
      switch (entry.type) {
        case 'read':
        case 'sent':
          return carry(entry);
        case 'start':
          if (isFair && entry.t >= calmMs) hopeful.add(entry.host);
          return;
        case 'stop':
          if (hostOf(entry.host) === probe) hopeful.clear();
          storedBytes.set(entry.host, hostOf(entry.host).usedBytes(false));
          hostOf(entry.host).stop();
          reports.stopped(hostOf(entry.host));
          return void hosts.delete(entry.host);
        case 'finish':
          return finish(entry);
        case 'file':
          return files.stored(hostOf(entry.host), entry);
        case 'blame':
          if (hostOf(entry.host) === probe) probe.blamed(entry.peer);
          return reports.blamed(hostOf(entry.host), entry.peer, entry.rule);
        case 'log':
          return reports.logged(hostOf(entry.host), entry.text);
        case 'note':
          if (entry.note.type === 'promise') return void (hostOf(entry.host).hasPromised = true);
          if (entry.note.type === 'offer') return files.offered(entry.note);
          return reports.ended(hostOf(entry.host), entry.note);
      }
    },
    end(nowMs) {
      agenda.advance(nowMs);
      for (const host of hosts.values()) host.conclude();
      reports.end(nowMs);
    },
  };
}

/** A fault may show in every packet, and must not crowd out the others. */
function sparing(violate: Violate): Violate {
  const counts = new Map<string, number>();
  return (invariant, detail) => {
    const count = (counts.get(invariant) ?? 0) + 1;
    counts.set(invariant, count);
    if (count <= MAX_REPORTS) violate(invariant, detail);
  };
}

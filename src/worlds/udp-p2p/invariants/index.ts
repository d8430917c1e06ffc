import type { Tagged } from '../../../actors/journal.js';
import type { Checker, RunInfo, Violate } from '../../checker.js';
import type { End } from '../../engines/stop-and-wait/invariants/end.js';
import {
  socketsChecker,
  type Remote,
  type SocketModel,
} from '../../engines/stop-and-wait/invariants/index.js';
import type { Note } from '../../engines/stop-and-wait/notes.js';
import type { Settings } from '../settings.js';
import { ConnectionModel } from './connection-model.js';
import { FolderChecker } from './folder-checker.js';
import { ServiceChecker } from './service-checker.js';
import { parse } from './wire.js';

/** A node has a connection, or the makings of one, with each address that it meets. */
function nodeModel(end: End, settings: Settings, isServer: boolean): SocketModel {
  const folder = new FolderChecker(end);
  const service = new ServiceChecker(end, isServer ? settings.maxPeers : 0);
  const connections = new Map<string, ConnectionModel>();
  const coversHeader = settings.checksum === 'packet';
  const connectionWith = ({ link, peer }: Remote): ConnectionModel => {
    const connection =
      connections.get(link) ?? new ConnectionModel({ end, peer, settings, folder, service });
    connections.set(link, connection);
    return connection;
  };
  return {
    read(bytes, from) {
      const packet = parse(bytes, coversHeader);
      if (packet) connectionWith(from).read(packet);
    },
    send(bytes, to) {
      const packet = parse(bytes, coversHeader);
      // The spec has a node damage its own data, to try its peer.
      const mayDamage = packet?.data.length && (settings.damage > 0 || !end.isOurs);
      if (!packet) end.violate('wire-format', 'sent less than a header');
      else if (!packet.kind) end.violate('wire-format', `sent the flags ${packet.flags}`);
      else if (packet.isDamaged && !mayDamage) end.violate('wire-format', 'sent a wrong checksum');
      else connectionWith(to).send(packet);
    },
    see(entry) {
      if (entry.type === 'file') folder.stored(entry);
      if (entry.type === 'note') service.see(entry.note);
      if (entry.type !== 'note' || entry.note.type !== 'parted') return;
      for (const connection of connections.values()) connection.parted(entry.note);
    },
  };
}

export function invariants(
  runInfo: RunInfo<Settings>,
  violate: Violate,
  saw: (what: string) => void = () => undefined,
): Checker<Tagged, Note> {
  const own = new Map(runInfo.members.map(({ name, settings }) => [name, settings]));
  const servers = new Set(runInfo.members.flatMap(({ name, bot }) => (bot ? [] : name)));
  return socketsChecker(runInfo, violate, saw, (end) =>
    nodeModel(end, own.get(end.host) ?? runInfo.settings, servers.has(end.host)),
  );
}

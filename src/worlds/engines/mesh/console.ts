import { parseAddress } from '../../../actors/network.js';
import type { Controls, Program, ProgramConfig } from '../../world.js';
import { isIpv4 } from './ipv4.js';
import type { Open, Post } from './node.js';
import type { Note } from './notes.js';
import type { MeshSettings } from './settings.js';
import { Station } from './station.js';

interface Command {
  readonly usage: string;
  run(station: Station, word: string, rest: string): string | undefined;
}

/** Sends to the reachable node with this name or id, or to the only one that has it as a part. */
function sendTo(station: Station, word: string, post: Post): string | undefined {
  const ids = station.routes().map(({ to }) => to);
  const named = (fits: (name: string) => boolean): string[] =>
    ids.filter((id) => [id, station.nameOf(id)].some((name) => fits(name.toLowerCase())));
  const wanted = word.toLowerCase();
  const [exact] = named((name) => name === wanted);
  const [to, other] = exact ? [exact] : named((name) => name.includes(wanted));
  if (to === undefined) return `nobody called "${word}" is reachable; try who`;
  return other === undefined ? station.post(to, post) : `"${word}" fits several nodes; try who`;
}

function who(station: Station): string {
  const lines = station.routes().map(({ to, via, distance }) => {
    const way = distance === 1 ? 'a neighbour' : `${distance} hops, via ${station.nameOf(via)}`;
    return `${station.nameOf(to)}: ${way}`;
  });
  return lines.join('\n') || 'nobody is reachable';
}

function toAll(station: Station, text: string): string | undefined {
  const refusals = station.routes().map(({ to }) => station.post(to, { kind: 'text', text }));
  return refusals.length === 0 ? 'nobody is reachable' : refusals.find(Boolean);
}

function join(station: Station, word: string, port: number): string {
  const address = parseAddress(word, port);
  if (!address || !isIpv4(address.host))
    return 'join takes an IPv4 address, with or without a port';
  station.join(address);
  return `calling ${word}`;
}

function commandsOf(settings: MeshSettings, port: number): Map<string, Command> {
  const commands: Command[] = [
    { usage: 'who', run: who },
    {
      usage: 'say NODE TEXT',
      run: (station, to, text) => sendTo(station, to, { kind: 'text', text }),
    },
    { usage: 'all TEXT', run: (station, word, rest) => toAll(station, `${word} ${rest}`.trim()) },
    { usage: 'join ADDRESS', run: (station, word) => join(station, word, port) },
    { usage: 'me', run: ({ node }) => node?.router.id },
  ];
  if (settings.fileSize !== undefined) {
    commands.push({
      usage: 'send NODE',
      run: (station, to) => sendTo(station, to, station.file()),
    });
  }
  return new Map(commands.map((command) => [command.usage.replace(/ .*/, ''), command]));
}

/** What a person can type at a node. */
export function consoleOf(
  station: Station,
  { settings, address }: ProgramConfig<MeshSettings>,
): Controls {
  const commands = commandsOf(settings, address.port);
  const help = Array.from(commands.values(), ({ usage }) => usage);
  return {
    help,
    command(line) {
      const [, verb = '', word = '', rest = ''] = /^\/?(\S*)\s*(\S*)\s*(.*)$/s.exec(line) ?? [];
      const command = commands.get(verb);
      if (!command) return verb ? `the commands are: ${help.join(', ')}` : undefined;
      const isWhole = [verb, word, rest].filter(Boolean).length >= command.usage.split(' ').length;
      return isWhole ? command.run(station, word, rest) : `usage: ${command.usage}`;
    },
    shutDown() {
      station.leave();
      station.host.finish({ ok: true, text: 'left' });
    },
  };
}

/** A node that relays, and obeys its console. */
export function serverOn<S extends MeshSettings>(open: Open<S>): Program<S, Note> {
  return {
    start: (host, config) => consoleOf(new Station(host, config, open), config),
  };
}

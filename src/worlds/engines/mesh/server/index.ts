import type { Observable } from 'rxjs';
import type { Host } from '../../../../actors/host.js';
import { parseAddress } from '../../../../actors/network.js';
import type { Controls, Program, ProgramConfig } from '../../../world.js';
import { isIpv4 } from '../codec.js';
import { textContent, type Content, type Note } from '../notes.js';
import { fileOf, type MeshSettings } from '../settings.js';
import { startNode, type MeshNode, type Open } from './node.js';

type Command = (node: MeshNode, word: string, rest: string) => string | undefined;

/** Sends to the reachable node with this name or id, or to the only one that has it as a part. */
function sendTo(node: MeshNode, word: string, content: Content): string | undefined {
  const ids = node.table.routes().map(({ to }) => to);
  const named = (fits: (name: string) => boolean): string[] =>
    ids.filter((id) => [id, node.nameOf(id)].some((name) => fits(name.toLowerCase())));
  const wanted = word.toLowerCase();
  const [exact] = named((name) => name === wanted);
  const [to, other] = exact ? [exact] : named((name) => name.includes(wanted));
  if (to === undefined) return `nobody called "${word}" is reachable; try who`;
  return other === undefined ? node.post(to, content) : `"${word}" fits several nodes; try who`;
}

function who({ table, nameOf }: MeshNode): string {
  const lines = table.routes().map(({ to, via, distance }) => {
    const way = distance === 1 ? 'a neighbour' : `${distance} hops, via ${nameOf(via)}`;
    return `${nameOf(to)}: ${way}`;
  });
  return lines.join('\n') || 'nobody is reachable';
}

function toAll(node: MeshNode, text: string): string | undefined {
  const refusals = node.table.routes().map(({ to }) => node.post(to, textContent(text)));
  return refusals.length === 0 ? 'nobody is reachable' : refusals.find(Boolean);
}

function join(node: MeshNode, word: string, port: number): string {
  const address = parseAddress(word, port);
  if (!address || !isIpv4(address.host))
    return 'join takes an IPv4 address, with or without a port';
  node.host.note({ type: 'joined', peer: node.host.net.nameOf(address) });
  node.join(address);
  return `calling ${word}`;
}

/** What a person can type at a node. */
export function consoleOf(
  host: Host<Note>,
  { settings, address }: ProgramConfig<MeshSettings>,
  node$: Observable<MeshNode>,
): Controls {
  const commands: Record<string, Command> = {
    who,
    'say NODE TEXT': (node, to, text) => sendTo(node, to, textContent(text)),
    'all TEXT': (node, word, rest) => toAll(node, `${word} ${rest}`.trim()),
    'join ADDRESS': (node, word) => join(node, word, address.port),
    me: ({ id }) => id,
  };
  if (settings.fileSize !== undefined)
    commands['send NODE'] = (node, to) => sendTo(node, to, fileOf(settings, host));
  const help = Object.keys(commands);
  let node: MeshNode | undefined;
  host.subscribe(node$, (opened) => (node = opened));
  return {
    help,
    command(line) {
      const [, verb = '', word = '', rest = ''] = /^\/?(\S*)\s*(\S*)\s*(.*)$/s.exec(line) ?? [];
      const usage = help.find((each) => each.split(' ')[0] === verb);
      if (!usage) return verb ? `the commands are: ${help.join(', ')}` : undefined;
      if ([verb, word, rest].filter(Boolean).length < usage.split(' ').length)
        return `usage: ${usage}`;
      return node ? commands[usage]?.(node, word, rest) : 'the port is not open';
    },
    shutDown() {
      node?.leave();
      node = undefined;
      host.finish({ ok: true, text: 'left' });
    },
  };
}

/** A node that relays, and obeys its console. */
export function serverOn<S extends MeshSettings>(open: Open<S>): Program<S, Note> {
  return { start: (host, config) => consoleOf(host, config, startNode(open, host, config)) };
}

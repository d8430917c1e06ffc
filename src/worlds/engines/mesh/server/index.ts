import { parseAddress } from '../../../../actors/network.js';
import type { Controls, Program, ProgramConfig } from '../../../world.js';
import { isIpv4 } from '../codec.js';
import type { Note } from '../notes.js';
import type { MeshSettings } from '../settings.js';
import { Messenger, textContent } from './messenger.js';
import type { Content, Open } from './node.js';

interface Command {
  readonly usage: string;
  run(messenger: Messenger, word: string, rest: string): string | undefined;
}

/** Sends to the reachable node with this name or id, or to the only one that has it as a part. */
function sendTo(messenger: Messenger, word: string, content: Content): string | undefined {
  const ids = messenger.routes().map(({ to }) => to);
  const named = (fits: (name: string) => boolean): string[] =>
    ids.filter((id) => [id, messenger.nameOf(id)].some((name) => fits(name.toLowerCase())));
  const wanted = word.toLowerCase();
  const [exact] = named((name) => name === wanted);
  const [to, other] = exact ? [exact] : named((name) => name.includes(wanted));
  if (to === undefined) return `nobody called "${word}" is reachable; try who`;
  return other === undefined
    ? messenger.post(to, content)
    : `"${word}" fits several nodes; try who`;
}

function who(messenger: Messenger): string {
  const lines = messenger.routes().map(({ to, via, distance }) => {
    const way = distance === 1 ? 'a neighbour' : `${distance} hops, via ${messenger.nameOf(via)}`;
    return `${messenger.nameOf(to)}: ${way}`;
  });
  return lines.join('\n') || 'nobody is reachable';
}

function toAll(messenger: Messenger, text: string): string | undefined {
  const refusals = messenger.routes().map(({ to }) => messenger.post(to, textContent(text)));
  return refusals.length === 0 ? 'nobody is reachable' : refusals.find(Boolean);
}

function join(messenger: Messenger, word: string, port: number): string {
  const address = parseAddress(word, port);
  if (!address || !isIpv4(address.host))
    return 'join takes an IPv4 address, with or without a port';
  messenger.join(address);
  return `calling ${word}`;
}

function commandsOf(settings: MeshSettings, port: number): Map<string, Command> {
  const commands: Command[] = [
    { usage: 'who', run: who },
    {
      usage: 'say NODE TEXT',
      run: (messenger, to, text) => sendTo(messenger, to, textContent(text)),
    },
    {
      usage: 'all TEXT',
      run: (messenger, word, rest) => toAll(messenger, `${word} ${rest}`.trim()),
    },
    { usage: 'join ADDRESS', run: (messenger, word) => join(messenger, word, port) },
    { usage: 'me', run: ({ node }) => node?.id },
  ];
  if (settings.fileSize !== undefined) {
    commands.push({
      usage: 'send NODE',
      run: (messenger, to) => sendTo(messenger, to, messenger.file()),
    });
  }
  return new Map(commands.map((command) => [command.usage.replace(/ .*/, ''), command]));
}

/** What a person can type at a node. */
export function consoleOf(
  messenger: Messenger,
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
      return isWhole ? command.run(messenger, word, rest) : `usage: ${command.usage}`;
    },
    shutDown() {
      messenger.leave();
      messenger.host.finish({ ok: true, text: 'left' });
    },
  };
}

/** A node that relays, and obeys its console. */
export function serverOn<S extends MeshSettings>(open: Open<S>): Program<S, Note> {
  return {
    start: (host, config) => consoleOf(new Messenger(host, config, open), config),
  };
}

import { filter, map, race, switchMap, take, timer, type Observable } from 'rxjs';
import type { Host } from '../../../../actors/host.js';
import { parseAddress } from '../../../../actors/network.js';
import type { BinaryFile } from '../../../settings.js';
import type { Controls, ProgramConfig } from '../../../world.js';
import { chatConsole, withFile, type Answer, type Commands } from '../../console/commands.js';
import { isIpv4 } from '../codec.js';
import { fileContent, textContent, type Content, type Note } from '../notes.js';
import type { MeshSettings } from '../settings.js';
import { Audience, LEARNING_MS, MAX_WAITING, PATIENCE_MS } from './audience.js';
import type { MeshNode } from './node.js';

/** Posts the pieces in turn, up to the first that is refused. */
function postAll(node: MeshNode, to: string, pieces: readonly Content[]): Answer {
  for (const [at, piece] of pieces.entries()) {
    const refusal = node.post(to, piece);
    if (refusal) return at > 0 ? `${refusal} (${at} of ${pieces.length} pieces went)` : refusal;
  }
}

/** Sends to the reachable node with this name or id, or to the only one that has it as a part. */
function sendTo(node: MeshNode, word: string, pieces: readonly Content[]): Answer {
  const ids = node.table.routes().map(({ to }) => to);
  const named = (fits: (name: string) => boolean): string[] =>
    ids.filter((id) => [id, node.nameOf(id)].some((name) => fits(name.toLowerCase())));
  const wanted = word.toLowerCase();
  const [exact] = named((name) => name === wanted);
  // 127.0.1.1 is not short for 127.0.1.10, who would get what was meant for one that has left.
  const part = isIpv4(wanted.split(':')[0] ?? '') ? `${wanted}:` : wanted;
  const [to, other] = exact ? [exact] : named((name) => name.includes(part));
  if (to === undefined) return `nobody called "${word}" is reachable; try /who`;
  return other === undefined ? postAll(node, to, pieces) : `"${word}" fits several nodes; try /who`;
}

function who({ table, nameOf }: MeshNode): string {
  const lines = table.routes().map(({ to, via, distance }) => {
    const way = distance === 1 ? 'a neighbour' : `${distance} hops, via ${nameOf(via)}`;
    return `${nameOf(to)}: ${way}`;
  });
  return lines.join('\n') || 'nobody is reachable';
}

function join(node: MeshNode, word: string, port: number): string {
  const address = parseAddress(word, port);
  if (!address || !isIpv4(address.host))
    return '/join takes an IPv4 address, with or without a port';
  node.host.note({ type: 'joined', peer: node.host.net.nameOf(address) });
  return node.join(address) ?? `calling ${word}`;
}

/** A node that has just started, or whose only neighbour has, holds what is typed for a while. */
function patience(): (node: MeshNode, send: () => Answer) => Answer {
  let waiting = 0;
  return (node, send) => {
    const { host, table } = node;
    const isAlone = (): boolean => node.state.neighbours.size === 0;
    if (!isAlone() || waiting >= MAX_WAITING) return send();
    waiting++;
    const met$ = table.change$.pipe(
      filter(() => !isAlone()),
      take(1),
      switchMap(() => timer(LEARNING_MS, host.scheduler)),
    );
    host.subscribe(race(met$, timer(PATIENCE_MS, host.scheduler)).pipe(map(send)), (refusal) => {
      waiting--;
      if (refusal) node.tellUser(refusal, 'bad');
    });
    return `nobody is reachable yet, so that waits for up to ${PATIENCE_MS / 1000} s`;
  };
}

/** What a person can type at a node. A line that is no command goes to every node in reach. */
export function consoleOf(
  host: Host<Note>,
  config: ProgramConfig<MeshSettings>,
  node$: Observable<MeshNode>,
): Controls {
  const { settings, address } = config;
  let node: MeshNode | undefined;
  let audience: Audience | undefined;
  host.subscribe(node$, (opened) => {
    node = opened;
    audience = new Audience(opened);
  });
  const atNode = (act: (node: MeshNode) => Answer): Answer =>
    node ? act(node) : 'the port is not open';
  const patiently = patience();
  const post = (word: string | undefined, content: Content): Answer =>
    atNode((node) => {
      const pieces =
        content.kind === 'text' ? node.split(content.text).map(textContent) : [content];
      return patiently(node, () =>
        word
          ? sendTo(node, word, pieces)
          : audience?.tell(content.text, (to) => postAll(node, to, pieces)),
      );
    });
  const say = (text: string): Answer => post(undefined, textContent(text));
  const commands: Record<string, Commands[string]> = {
    who: () => atNode(who),
    'say NODE TEXT': (to, text) => post(to, textContent(text)),
    'all TEXT': say,
    'join ADDRESS': (word) => atNode((node) => join(node, word, address.port)),
    me: () => atNode(({ id }) => id),
  };
  if (settings.fileSize !== undefined) {
    const send = (to: string) => (file: BinaryFile) => post(to, fileContent(file));
    const { file } = settings;
    commands['send NODE PATH'] = (to, path) => withFile(config, path, send(to));
    if (file) commands['send NODE'] = (to) => send(to)(file);
  }
  return {
    ...chatConsole(commands, { say }),
    shutDown() {
      node?.leave();
      node = undefined;
      host.finish({ ok: true, text: 'left' });
    },
  };
}

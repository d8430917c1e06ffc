import { count } from 'rxjs';
import type { Host } from '../../../actors/host.js';
import { formatAddress, parseAddress } from '../../../actors/network.js';
import type { Controls, ProgramConfig } from '../../world.js';
import {
  chatConsole,
  withFile,
  type Answer,
  type Commands,
} from '../../engines/console/commands.js';
import type { BinaryFile } from '../../settings.js';
import { MAX_FRAGMENT_BYTES, parseFragmentSize } from '../codec/index.js';
import { sizeJob, textJob, type Job } from '../rules.js';
import type { Settings } from '../settings.js';
import type { PeerLink } from './link.js';
import type { Node } from './node.js';

/** A datagram's sender is a number, so a peer that is called by its name would not be recognised. */
const IP_ADDRESS = /^(\d{1,3}(\.\d{1,3}){3}|[\da-f]*:[\da-f:]+)$/;

/** What a person can type at a node. Whatever they send goes to all its peers. */
export function consoleOf(host: Host, config: ProgramConfig<Settings>, node: Node): Controls {
  const { file } = config.settings;
  let chosen = config.peers;
  const links = (): PeerLink[] => [...node.links.values()];

  /** Without a peer it calls again, since the last one may have restarted. */
  function send(job: Job): Answer {
    if (!node.address) return 'the port is not open';
    const peers = links().filter(({ isPeer }) => isPeer);
    const to = peers.length > 0 ? peers : chosen.map((address) => node.call(address));
    if (to.length === 0) return 'not sent: nobody is connected';
    const refusals = new Set(to.flatMap((link) => link.add(job) ?? []));
    if (refusals.size > 0) return [...refusals].join('\n');
    const waiting = to.filter(({ isConnected }) => !isConnected).map(({ peer }) => peer);
    return waiting.length > 0 ? `that waits until ${waiting.join(' or ')} answers` : undefined;
  }

  const sendFile = (each: BinaryFile): Answer => send({ type: 'file', ...each });
  const commands: Commands = {
    'say TEXT': (text) => send(textJob(text)),
    'send PATH': (path) => withFile(config, path, sendFile),
    ...(file && { send: () => sendFile(file) }),
    'setfragsize SIZE'(written) {
      const size = parseFragmentSize(written);
      return size ? send(sizeJob(size)) : `a size is from 1 to ${MAX_FRAGMENT_BYTES}`;
    },
    who: () =>
      links()
        .flatMap(({ isConnected, peer }) => (isConnected ? peer : []))
        .join('\n') || 'nobody is connected',
    me: () => (node.address ? formatAddress(node.address) : 'the port is not open'),
    'join ADDRESS'(word) {
      const address = parseAddress(word, 0);
      if (!address?.port || !IP_ADDRESS.test(address.host))
        return '/join takes an IP address and a port';
      if (!node.address) return 'the port is not open';
      if (formatAddress(address) === formatAddress(node.address)) return 'that is you';
      chosen = [address];
      return node.call(address).isConnected ? `${word} is connected already` : `calling ${word}`;
    },
    disconnect: () => links().forEach((link) => link.disconnect()),
  };
  return {
    ...chatConsole(commands),
    shutDown() {
      host.subscribe(node.quit().pipe(count()), () => host.finish({ ok: true, text: 'stopped' }));
    },
  };
}

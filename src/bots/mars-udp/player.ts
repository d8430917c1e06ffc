import type { DatagramCodec } from '../../actors/port.js';
import { remember } from '../../worlds/engines/recent.js';
import { decode, encode, type Message, type Packet } from '../../worlds/mars-udp/codec.js';
import type { Note } from '../../worlds/mars-udp/notes.js';
import type { Settings } from '../../worlds/mars-udp/settings.js';
import { describeBody } from '../../worlds/mars-udp/view/describe.js';
import { Progress } from '../../worlds/mars-udp/view/progress.js';
import { sceneOf } from '../../worlds/mars-udp/view/scene.js';
import type { Conversation } from '../../worlds/scene.js';
import type { Player } from '../world-module.js';
import { firmwareFor, transfer } from './client/index.js';

const MAX_AT_ONCE = 4;
const MAX_SHOWN = 4;
const MAX_LINES = 100;

/** A codec that also shows one connection's packets to `see`. */
function tapped(
  see: (way: 'sent' | 'heard', packet: Packet) => void,
): DatagramCodec<Message, Packet> {
  let id = 0;
  return {
    encode(packet) {
      if (packet.type !== 'rst' || packet.id === id) see('sent', packet);
      return encode(packet);
    },
    decode(bytes) {
      const message = decode(bytes);
      if (message.type === 'syn') id ||= message.id;
      if (message.type !== 'invalid' && (id === 0 || message.id === id)) see('heard', message);
      return message;
    },
  };
}

/** A person at the ground station. */
export const player: Player<Settings, Note> = {
  scenario: 'mars-udp-distant',
  start(host, config) {
    const shown: Progress[] = [];
    const lines: Conversation['lines'][number][] = [];
    let running = 0;
    const begin = (firmware: Buffer | undefined): string | undefined => {
      if (running >= MAX_AT_ONCE) return `At most ${MAX_AT_ONCE} transfers run at once.`;
      const progress = new Progress(host.name, firmware ? 'upload' : 'download');
      progress.size = firmware?.length;
      remember(shown, progress, MAX_SHOWN);
      running++;
      const codec = tapped((way, packet) => {
        progress.follow(way, packet);
        const text = `${way === 'sent' ? '→' : '←'} ${describeBody(packet)}`;
        remember(lines, { text, tone: way === 'sent' ? 'plain' : 'info' }, MAX_LINES);
      });
      host.subscribe(transfer(host, config, { firmware, codec }), (ending) => {
        progress.ending = ending;
        running--;
      });
      return undefined;
    };
    const command = (line: string): string | undefined => {
      const [, verb, text] = /^(\S*)\s*(.*)$/s.exec(line.trim()) ?? [];
      if (verb === 'download') return begin(undefined);
      if (verb !== 'upload') return 'The commands are download and upload [TEXT].';
      return begin(text ? Buffer.from(text) : firmwareFor(host, config.settings));
    };
    return {
      help: ['d download a photo', 'u upload firmware', 'upload TEXT'],
      command,
      press: (key) => (key === 'd' || key === 'u') && command(key === 'd' ? 'download' : 'upload'),
      scene: () => [...sceneOf(shown, host.name), { kind: 'conversation', lines }],
    };
  },
};

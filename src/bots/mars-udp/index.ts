import { Subject } from 'rxjs';
import type { Host } from '../../actors/host.js';
import type { Message } from '../../worlds/mars-udp/codec.js';
import { marsUdp } from '../../worlds/mars-udp/index.js';
import { succeeded, type Note } from '../../worlds/mars-udp/notes.js';
import type { Cancel } from '../../worlds/mars-udp/server/ending.js';
import type { Settings } from '../../worlds/mars-udp/settings.js';
import type { Bot, WorldModule } from '../world-module.js';
import { handshake } from './client/handshake.js';
import { firmwareFor, transfer } from './client/index.js';
import { player } from './player.js';

function station(
  summary: string,
  choose: (host: Host, settings: Settings) => Buffer | undefined,
): Bot<Settings, Note> {
  return {
    summary,
    start(host, config) {
      const firmware = choose(host, config.settings);
      const what = firmware ? `upload of ${firmware.length} bytes` : 'download';
      const cancel$ = new Subject<Cancel>();
      host.subscribe(transfer(host, config, { firmware, cancel$ }), (ending) =>
        host.finish({ ok: succeeded(ending), text: `${what}: ${ending.text}` }),
      );
      return { shutDown: () => cancel$.next({ type: 'cancel' }) };
    },
  };
}

export const worldModule: WorldModule<Settings, Message, Note> = {
  world: marsUdp,
  bots: {
    station: station(
      'Downloads a photo, or uploads the firmware file if one is given',
      (_, { firmware }) => firmware?.bytes,
    ),
    uploader: station('Uploads the firmware file, or else seeded bytes', firmwareFor),
  },
  machines: [handshake],
  player,
};

import { FILE_COST_BYTES } from '../../actors/quota.js';
import { Subject } from 'rxjs';
import type { Host } from '../../actors/host.js';
import { openSocket } from '../../actors/sockets.js';
import { serverOf } from '../../worlds/config.js';
import { encode, syn, type Message } from '../../worlds/mars-udp/codec.js';
import { marsUdp } from '../../worlds/mars-udp/index.js';
import { succeeded, type Note } from '../../worlds/mars-udp/notes.js';
import { WINDOW_BYTES } from '../../worlds/mars-udp/rules.js';
import type { Cancel } from '../../worlds/mars-udp/server/ending.js';
import { STALL_MS } from '../../worlds/mars-udp/server/receiver.js';
import type { Settings } from '../../worlds/mars-udp/settings.js';
import type { Bot, WorldModule } from '../world-module.js';
import { handshake } from './client/handshake.js';
import { firmwareFor, transfer } from './client/index.js';
import { player } from './player.js';

/** With room for fewer files than this, the other bots may have left none for a latecomer. */
const ROOMY_FILES = 100;
/** The longest that a window takes on a hostile network that has calmed. */
const ROUND_TRIP_MS = 200;
/** More than the probe keeps half-open, even if a quarter are lost. */
const FLOOD_SYNS = 400;

const flooder: Bot<Settings, Note> = {
  summary: 'Asks for hundreds of uploads at once, and starts none',
  start(host, config) {
    host.subscribe(openSocket(host, { ...config.address, port: 0 }), (socket) => {
      const bytes = encode({ ...syn('upload'), id: 0 });
      for (let n = 0; n < FLOOD_SYNS; n++) socket.send(bytes, serverOf(config));
      host.finish({ ok: true, text: `sent ${FLOOD_SYNS} SYNs` });
    });
  },
};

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
    flooder,
  },
  machines: [handshake],
  latecomers({ photo, firmware, fileBytes, storeLimit }) {
    const bytes = Math.max(photo?.bytes.length ?? fileBytes, firmware?.bytes.length ?? fileBytes);
    if (storeLimit < ROOMY_FILES * (bytes + FILE_COST_BYTES))
      return 'the storeLimit may be used up';
    return {
      bots: [{ bot: 'station' }, { bot: 'uploader' }],
      afterMs: STALL_MS,
      withinMs: STALL_MS + Math.ceil(bytes / WINDOW_BYTES) * ROUND_TRIP_MS,
    };
  },
  player,
};

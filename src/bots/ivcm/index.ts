import type { Note } from '../../worlds/engines/mesh/notes.js';
import { PAYLOAD_BYTES, type Message } from '../../worlds/ivcm/codec/index.js';
import { ivcm } from '../../worlds/ivcm/index.js';
import { open } from '../../worlds/ivcm/server/index.js';
import type { Settings } from '../../worlds/ivcm/settings.js';
import { chatter, courier, rambler } from '../engines/mesh/behaviours.js';
import { LATECOMERS, meshModule } from '../engines/mesh/index.js';
import type { WorldModule } from '../world-module.js';
import { hog } from './behaviours.js';

export const worldModule: WorldModule<Settings, Message, Note> = {
  ...meshModule(ivcm, open, { chatter, courier, rambler: rambler(3 * PAYLOAD_BYTES) }, { hog }),
  latecomers: ({ key, keyring }) =>
    key || keyring ? 'it would need a key of its own that the others trust' : LATECOMERS,
};

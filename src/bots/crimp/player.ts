import { MAX_NAME_BYTES, MAX_TEXT_BYTES } from '../../worlds/crimp/codec/index.js';
import { protocol } from '../../worlds/crimp/codec/protocol.js';
import { splitText } from '../../worlds/engines/console/text.js';
import { utfLength } from '../../worlds/engines/rooms/codec/java-utf.js';
import { roomPlayer } from '../engines/rooms/player.js';

export const player = roomPlayer({
  scenario: 'crimp-lounge',
  protocol,
  maxTargetBytes: MAX_NAME_BYTES,
  split: (text) => splitText(text, MAX_TEXT_BYTES, utfLength),
});

import { crc32 } from 'node:zlib';
import type { Entry } from '../../../actors/journal.js';
import { sha256Of } from '../../engines/sha256.js';
import type { Note } from '../notes.js';
import type { Settings } from '../settings.js';
import type { ModelContext } from './context.js';
import type { Connection } from './end.js';
import type { HostModel } from './host.js';
import { ReceiverModel } from './receiver.js';
import { DOWNLOAD } from './wire.js';

const PNG_SIGNATURE = '89504e470d0a1a0a';

/** Follows each file from what its sender was given, over the wire, to what is stored. */
export class FileChecker {
  /** By connection id. */
  private readonly offers = new Map<number, Note & { type: 'offer' }>();
  private readonly sent = new Map<number, Buffer>();
  private readonly pictures = new Set<string>();

  constructor(private readonly context: ModelContext) {}

  offered(offer: Note & { type: 'offer' }): void {
    this.offers.set(offer.id, offer);
  }

  /** A sender has sent all of `file`, and its FIN. */
  sentWhole({ host, id, command }: Connection, file: Buffer, { photo, firmware }: Settings): void {
    const { violate } = this.context;
    this.sent.set(id, file);
    const given = (command === DOWNLOAD ? photo : firmware)?.bytes;
    const offer = this.offers.get(id);
    const size = offer?.size ?? given?.length ?? file.length;
    const isFresh = command === DOWNLOAD && !given;
    if (file.length < size) {
      violate('fin-last', `${host} sent FIN with ${file.length} of ${size} acknowledged`);
    } else if (offer && offer.sha256 !== sha256Of(file)) {
      violate('identical', `${host} sent other bytes than it was given`);
    } else if (given && !given.equals(file)) {
      violate('identical', `${host} sent other bytes than those of its file`);
    } else if (isFresh && !isPng(file)) {
      violate('identical', `${host} sent a photo that is no sound PNG file`);
    } else if (isFresh && offer && this.pictures.has(offer.sha256)) {
      violate('fresh-photo', `${host} sent the same picture on two connections`);
    }
    if (isFresh && offer) this.pictures.add(offer.sha256);
  }

  stored(host: HostModel, { name, size, bytes }: Entry & { type: 'file' }): void {
    const { violate, saw } = this.context;
    const what = `${name} at ${host.input.name}`;
    const waiting = host.ends
      .filter((end) => end instanceof ReceiverModel)
      .filter((end) => !end.storedAs && (end.isWhole || (!end.isJudged && !end.isReset)))
      .sort((a, b) => a.activeMs - b.activeMs);
    const receiver = waiting.findLast((end) => bytes?.equals(end.file)) ?? waiting.at(-1);
    if (!receiver)
      return violate('no-partial-file', `${what} has ${size} bytes, and no FIN ended it`);
    receiver.storedAs = name;
    if (size === 0) saw('an empty file is stored');
    if (!receiver.isJudged) return;
    const original = this.sent.get(receiver.connection.id) ?? receiver.file;
    if (size !== original.length) {
      violate('no-partial-file', `${what} has ${size} bytes; ${original.length} were sent`);
    } else if (receiver.hasGap) {
      violate('no-partial-file', `${what} ends at a gap, though later bytes had come`);
    } else if (bytes && !bytes.equals(original)) {
      violate('identical', `${what} differs from what was sent`);
    }
    const { storeLimit } = host.input.settings;
    if (host.usedBytes(false) > storeLimit)
      violate('store-limit', `${what} is past ${storeLimit} bytes`);
  }
}

/** Each chunk has a CRC, so damage shows without knowing the picture. */
function isPng(file: Buffer): boolean {
  if (file.toString('hex', 0, 8) !== PNG_SIGNATURE) return false;
  for (let at = 8, end; at + 12 <= file.length; at = end + 4) {
    end = at + 8 + file.readUInt32BE(at);
    if (end + 4 > file.length) return false;
    if (crc32(file.subarray(at + 4, end)) !== file.readUInt32BE(end)) return false;
    if (file.toString('latin1', at + 4, at + 8) === 'IEND') return true;
  }
  return false;
}

import { ByteQueue } from '../../../actors/framing.js';
import type { Panel, Picture } from '../../scene.js';
import { decodePartial } from './partial-png.js';

/** How much of a file is kept to be shown. */
export const MAX_PREVIEW_BYTES = 1024 * 1024;

const BLANK: Picture = { kind: 'picture', width: 64, height: 48, rgb: new Uint8Array() };

/** A file on its way, for people to look at. It is decoded only when someone does. */
export class Preview {
  private readonly start = new ByteQueue();
  private decoded: { bytes: number; picture: Picture | undefined } | undefined;

  add(bytes: Buffer): void {
    if (this.start.held.length < MAX_PREVIEW_BYTES) this.start.push(bytes);
  }

  /** What the first `upTo` bytes show, if they are the start of a PNG file. */
  picture(upTo = Infinity): Picture | undefined {
    const start = this.start.held.subarray(0, upTo);
    if (this.decoded?.bytes !== start.length) {
      this.decoded = { bytes: start.length, picture: decodePartial(start) };
    }
    return this.decoded.picture;
  }
}

/** An empty frame stands in for a missing picture, so that the panels beside it stay in place. */
export function photoPanel(title: string, picture: Picture | undefined): Panel {
  return { ...(picture ?? BLANK), title };
}

export function formatSize(bytes: number): string {
  if (bytes < 1000) return `${Math.round(bytes)} B`;
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

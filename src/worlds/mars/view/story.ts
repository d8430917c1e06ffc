import type { Closer } from '../../../actors/journal.js';
import type { Notables } from '../../engines/notables.js';
import { formatSize } from '../../engines/photos/preview.js';
import { REPLIES, type Message } from '../codec.js';
import type { Progress } from './scene.js';

const MAX_PHOTOS = 16;
const CAUSES = {
  loginFailed: 'its name or password was wrong',
  syntaxError: 'it sent something that is not a message',
  timeout: 'its time was up',
} as const;

export function tellReply(notables: Notables, progress: Progress, { type }: Message): void {
  const { name: member, photo, asked } = progress;
  if (type === 'ok' && asked === 'photo' && photo) {
    const text = `${member} delivered a photo of ${formatSize(photo.length)}`;
    notables.routine('photos', { text, tone: 'good', member }, MAX_PHOTOS);
  } else if (type === 'ok' && asked === 'login') {
    notables.routine('logins', { text: `${member} logged in`, tone: 'dim', member }, 4);
  } else if (type === 'badChecksum') {
    const text = `a photo from ${member} was refused, as its checksum was wrong`;
    notables.routine('damaged photos', { text, tone: 'warn', member });
  } else if (type === 'loginFailed' || type === 'syntaxError' || type === 'timeout') {
    const text = `${member} was dismissed with ${REPLIES[type]}: ${CAUSES[type]}`;
    notables.routine('dismissals', { text, tone: 'warn', member });
  }
}

/** Tells of a connection that ends in the middle of a photo. */
export function tellLoss(notables: Notables, progress: Progress, by: Closer): void {
  const { name: member, photo, status } = progress;
  if (!photo || status.tone !== 'info') return;
  const how = by === 'reset' ? 'was cut off' : 'was disconnected';
  const text = `${member} ${how} after ${formatSize(photo.passed)} of a photo of ${formatSize(photo.length)}`;
  notables.routine('lost photos', { text, tone: 'bad', member });
}

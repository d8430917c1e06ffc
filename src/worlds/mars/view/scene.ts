import { photoPanel, Preview } from '../../engines/photos/preview.js';
import type { Conversation, Scene, Tone } from '../../scene.js';
import type { Message } from '../codec.js';

const MAX_BARS = 50;
const REFUSALS = {
  badChecksum: 'damaged',
  loginFailed: 'refused',
  syntaxError: 'garbled',
  timeout: 'too slow',
} as const;

/** One robot's connection, as it is seen from either end. */
export class Progress {
  /** The newest photo. */
  photo: { readonly length: number; passed: number; readonly preview: Preview } | undefined;
  status: { readonly text: string; readonly tone: Tone } = { text: 'login', tone: 'dim' };
  /** What the next reply answers. */
  asked: 'login' | 'info' | 'photo' = 'login';

  constructor(readonly name: string) {}

  follow(message: Message): void {
    switch (message.type) {
      case 'info':
        this.asked = 'info';
        break;
      case 'foto':
        this.asked = 'photo';
        this.photo = { length: message.length, passed: 0, preview: new Preview() };
        this.status = { text: 'sending', tone: 'info' };
        break;
      case 'data':
        if (this.photo) this.photo.passed += message.bytes.length;
        this.photo?.preview.add(message.bytes);
        break;
      case 'ok':
        this.status = { text: 'accepted', tone: 'good' };
        break;
      case 'badChecksum':
      case 'loginFailed':
      case 'syntaxError':
      case 'timeout':
        this.status = { text: REFUSALS[message.type], tone: 'bad' };
    }
  }

  close(): void {
    if (this.status.tone === 'info' || this.status.tone === 'dim') {
      this.status = { text: 'lost', tone: 'warn' };
    }
  }
}

/** One robot's photo as far as it has come, a bar for each robot, and what was said. */
export function sceneOf(
  all: readonly Progress[],
  selected: string | undefined,
  lines: Conversation['lines'],
): Scene {
  const withPhoto = all.filter(({ photo }) => photo);
  const followed =
    withPhoto.find(({ name }) => name === selected) ??
    withPhoto.find(({ status }) => status.tone === 'info') ??
    withPhoto.at(-1);
  const first = followed ? Math.max(0, all.indexOf(followed) - 5) : 0;
  const bars = all.slice(first, first + MAX_BARS).map(({ name, photo, status }) => ({
    label: name,
    value: photo ? photo.passed / photo.length : 0,
    max: 1,
    text: status.text.padEnd(8),
    tone: status.tone,
  }));
  return [
    photoPanel(
      followed ? `Photo from ${followed.name}` : 'No photo yet',
      followed?.photo?.preview.picture(),
    ),
    { kind: 'bars', bars },
    { kind: 'conversation', lines },
  ];
}

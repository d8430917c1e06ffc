import { photoPanel } from '../../engines/photos/preview.js';
import type { Conversation, Scene } from '../../scene.js';
import type { Progress } from './progress.js';

const MAX_BARS = 50;

/** One robot's photo as far as it has come, a bar for each robot, and what was said. */
export function sceneOf(
  all: readonly Progress[],
  selected: string | undefined,
  lines: Conversation['lines'],
): Scene {
  const withPhoto = all.filter(({ photo }) => photo);
  const followed =
    withPhoto.find(({ name }) => name === selected) ??
    withPhoto.find(({ status }) => status.text === 'FOTO') ??
    withPhoto.at(-1);
  const first = followed ? Math.max(0, all.indexOf(followed) - 5) : 0;
  const bars = all.slice(first, first + MAX_BARS).map(({ name, photo, status }) => ({
    label: name,
    value: photo ? photo.passed / photo.length : 0,
    max: 1,
    text: status.text.padEnd(5),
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

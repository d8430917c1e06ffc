import type { Conversation } from '../../worlds/scene.js';
import { run, wrap, type Line, type Size } from '../line.js';

export function drawConversation({ lines }: Conversation, { width, height }: Size): Line[] {
  if (height < 1) return [];
  return lines
    .slice(-height)
    .flatMap(({ from, text, tone }) =>
      wrap(
        from === undefined
          ? [run(text, tone ?? 'dim')]
          : [run(`${from}: `, colourOf(from)), run(text, tone)],
        width,
      ),
    )
    .slice(-height);
}

/** The same speaker always has the same colour. */
function colourOf(name: string): number {
  return Array.from(name.slice(0, 64)).reduce(
    (sum, character) => sum + (character.codePointAt(0) ?? 0),
    0,
  );
}

import { Box, render, Text, Transform, useInput, useStdout, type Instance, type Key } from 'ink';
import { useCallback, useEffect, useState, type ReactElement } from 'react';
import { clip, run, type Line } from '../line.js';
import { paint } from '../paint.js';
import type { View } from './view.js';

export const FRAMES_A_SECOND = 15;
const MIN_SIZE = { width: 50, height: 14 };

export interface ScreenProps {
  readonly view: View;
  readonly colour: boolean;
  /** The viewer left with `q` or Ctrl-C, or the view threw. */
  readonly onLeave: (how: 'quit' | 'interrupted' | Error) => void;
}

export function mount(props: ScreenProps, stdout: NodeJS.WriteStream): Instance {
  // `debug` has Ink write each frame whole, and nothing else.
  return render(<Screen {...props} />, {
    stdout,
    debug: true,
    exitOnCtrlC: false,
    patchConsole: false,
  });
}

/** Draws a view at most so many times a second, whatever the run does, and after each key. */
export function Screen({ view, colour, onLeave }: ScreenProps): ReactElement {
  const { stdout } = useStdout();
  const [frame, setFrame] = useState('');

  const update = useCallback(
    (change: () => void): void => {
      try {
        change();
        if (view.isClosed) return onLeave('quit');
        const size = { width: stdout.columns || 80, height: stdout.rows || 24 };
        const fits = size.width >= MIN_SIZE.width && size.height >= MIN_SIZE.height;
        const lines: Line[] = fits
          ? view.draw(size, colour)
          : [[run('The terminal')], [run('is too small')]];
        setFrame(lines.map((line) => paint(clip(line, size.width), colour).trimEnd()).join('\n'));
      } catch (error) {
        onLeave(error instanceof Error ? error : new Error(String(error)));
      }
    },
    [view, colour, onLeave, stdout],
  );

  useEffect(() => {
    let last = performance.now();
    let timer: NodeJS.Timeout | undefined;
    const tick = (): void => {
      const now = performance.now();
      // After a stall, such as Ctrl-Z, the run goes on from where it was.
      update(() => view.tick(Math.min(now - last, 500)));
      last = now;
      // Measured once Ink has drawn. A slow frame is followed by as long a rest, for the keys.
      timer = setTimeout(() => {
        const tookMs = performance.now() - now;
        timer = setTimeout(tick, Math.max(tookMs, 1000 / FRAMES_A_SECOND - tookMs));
      });
    };
    tick();
    return () => clearTimeout(timer);
  }, [view, update]);

  useInput((input, key) => {
    if (key.ctrl && input === 'c') return onLeave('interrupted');
    update(() => keysOf(input, key).forEach((each) => view.press(each)));
  });

  return (
    <Box flexDirection="column">
      {frame.split('\n').map((text, row) => (
        <Row key={row} text={text} />
      ))}
    </Box>
  );
}

/** Ink keeps the size of every text that it has ever measured, so it is shown only a space. */
function Row({ text }: { readonly text: string }): ReactElement {
  return (
    <Transform transform={() => text}>
      <Text> </Text>
    </Transform>
  );
}

const NAMED = [
  ['upArrow', 'up'],
  ['downArrow', 'down'],
  ['leftArrow', 'left'],
  ['rightArrow', 'right'],
  ['pageUp', 'pageup'],
  ['pageDown', 'pagedown'],
  ['home', 'home'],
  ['end', 'end'],
  ['escape', 'escape'],
  ['tab', 'tab'],
  ['backspace', 'backspace'],
  ['delete', 'backspace'],
] as const;

const CHARACTERS: Readonly<Record<string, string>> = {
  ' ': 'space',
  '\r': 'enter',
  '\n': 'enter',
  '\t': 'tab',
  '\x7f': 'backspace',
};

/** Fast typing and pastes arrive as one input. */
function keysOf(input: string, key: Key): string[] {
  const named = NAMED.find(([flag]) => key[flag]);
  if (named) return [named[1]];
  if (key.ctrl) return [`ctrl-${input}`];
  // An Esc that is quickly followed by a letter looks like Alt and that letter.
  return [
    ...(key.meta ? ['escape'] : []),
    ...Array.from(input, (character) => CHARACTERS[character] ?? character),
  ];
}

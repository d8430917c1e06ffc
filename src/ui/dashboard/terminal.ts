import { wantsColour } from '../paint.js';
import type { ScreenProps } from './screen.js';
import type { View } from './view.js';

const ENTER = '\x1b[?1049h\x1b[H';
const LEAVE = '\x1b[0m\x1b[?1049l\x1b[?25h';

/** The stream to draw on, if there is a person at a terminal. */
export function terminal(): NodeJS.WriteStream | undefined {
  if (!process.stdin.isTTY || process.env.TERM === 'dumb') return undefined;
  return [process.stdout, process.stderr].find(({ isTTY }) => isTTY);
}

/**
 * Shows a view on the alternate screen until the viewer leaves or `until` settles, and gives the
 * terminal back however that came about.
 */
export async function present(
  view: View,
  stdout: NodeJS.WriteStream,
  until?: Promise<unknown>,
): Promise<'quit' | 'interrupted'> {
  const [{ render }, { createElement }, { Screen }] = await loadInk();
  const restore = (): void => void stdout.write(LEAVE);
  let leave: ScreenProps['onLeave'] = () => undefined;
  const left = new Promise<Parameters<typeof leave>[0]>((resolve) => (leave = resolve));
  const interrupt = (): void => leave('interrupted');
  // A terminal rewraps what it holds when it is resized, so none of that can be kept.
  const wipe = (): void => {
    ink.clear();
    stdout.write('\x1b[2J\x1b[H');
  };
  stdout.write(ENTER);
  const ink = render(createElement(Screen, { view, colour: wantsColour(stdout), onLeave: leave }), {
    stdout,
    exitOnCtrlC: false,
    patchConsole: false,
    incrementalRendering: true,
    maxFps: 60,
  });
  process.on('exit', restore).on('SIGINT', interrupt).on('SIGTERM', interrupt);
  stdout.on('resize', wipe);
  try {
    const how = await Promise.race([left, ...(until ? [until.then(() => 'quit' as const)] : [])]);
    if (how instanceof Error) throw how;
    return how;
  } finally {
    process.off('exit', restore).off('SIGINT', interrupt).off('SIGTERM', interrupt);
    stdout.off('resize', wipe);
    ink.unmount();
    await ink.waitUntilExit();
    restore();
  }
}

/** React's development build grows without end, and where CI is set Ink draws only its last frame. */
async function loadInk(): Promise<
  [typeof import('ink'), typeof import('react'), typeof import('./screen.js')]
> {
  const before = { ...process.env };
  const settings = {
    NODE_ENV: 'production',
    CI: 'false',
    CONTINUOUS_INTEGRATION: 'false',
    DEV: 'false',
  };
  Object.assign(process.env, settings);
  const modules = await Promise.all([import('ink'), import('react'), import('./screen.js')]);
  for (const name of Object.keys(settings)) {
    if (name in before) process.env[name] = before[name];
    else Reflect.deleteProperty(process.env, name);
  }
  return modules;
}

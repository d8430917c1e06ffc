import { wantsColour } from '../paint.js';
import { flickerFree } from './frames.js';
import type { ScreenProps } from './screen.js';
import type { View } from './view.js';

const ENTER = '\x1b[?1049h\x1b[?25l';
const LEAVE = '\x1b[0m\x1b[2J\x1b[?1049l\x1b[?25h';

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
  const { mount } = await loadScreen();
  const restore = (): void => void stdout.write(LEAVE);
  let leave: ScreenProps['onLeave'] = () => undefined;
  const left = new Promise<Parameters<typeof leave>[0]>((resolve) => (leave = resolve));
  const interrupt = (): void => leave('interrupted');
  stdout.write(ENTER);
  const ink = mount({ view, colour: wantsColour(stdout), onLeave: leave }, flickerFree(stdout));
  process.on('exit', restore).on('SIGINT', interrupt).on('SIGTERM', interrupt);
  try {
    const how = await Promise.race([left, ...(until ? [until.then(() => 'quit' as const)] : [])]);
    if (how instanceof Error) throw how;
    return how;
  } finally {
    process.off('exit', restore).off('SIGINT', interrupt).off('SIGTERM', interrupt);
    ink.unmount();
    restore();
  }
}

/** React's development build grows without end, and where CI is set Ink does not follow a resize. */
async function loadScreen(): Promise<typeof import('./screen.js')> {
  const before = { ...process.env };
  const settings = {
    NODE_ENV: 'production',
    CI: 'false',
    CONTINUOUS_INTEGRATION: 'false',
    DEV: 'false',
  };
  Object.assign(process.env, settings);
  const screen = await import('./screen.js');
  for (const name of Object.keys(settings)) {
    if (name in before) process.env[name] = before[name];
    else Reflect.deleteProperty(process.env, name);
  }
  return screen;
}

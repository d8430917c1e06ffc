import type { Scene } from '../../worlds/scene.js';
import type { Controls } from '../../worlds/world.js';

/**
 * What a person can type, by usage: `'join ROOM'`, `'tell USER TEXT'`, `'rooms [ROOM]'`. A last
 * `TEXT` takes the rest of the line, and a part in brackets may be left out. A returned string is
 * shown to the person.
 */
export type Commands = Readonly<Record<string, (...words: string[]) => string | void>>;

/** The arguments that a usage's parts take from a line, if it fits them. */
function argumentsOf(parts: readonly string[], line: string): string[] | undefined {
  const words: string[] = [];
  let rest = line;
  for (const part of parts) {
    const word = part.includes('TEXT') ? rest : (/^\S*/.exec(rest)?.[0] ?? '');
    if (word) words.push(word);
    else if (!part.startsWith('[')) return undefined;
    rest = rest.slice(word.length).trimStart();
  }
  return rest ? undefined : words;
}

/**
 * A chat player's controls. The slash before a command is optional, and a line that fits no command
 * goes to `say TEXT`.
 */
export function chatConsole(commands: Commands, scene: () => Scene): Controls {
  const usages = Object.keys(commands);
  return {
    help: usages.map((usage) => `/${usage}`),
    scene,
    command(typed) {
      const line = typed.trim();
      if (!line) return undefined;
      const [, slash, name = '', rest = ''] = /^(\/?)(\S*)\s*(.*)$/s.exec(line) ?? [];
      const usage = usages.find((each) => each.split(' ')[0] === name);
      const words = usage && argumentsOf(usage.split(' ').slice(1), rest);
      if (usage && words) return commands[usage]?.(...words) ?? undefined;
      if (usage && (slash || !rest)) return `usage: /${usage}`;
      const say = commands['say TEXT'];
      if (say && !slash) return say(line) ?? undefined;
      return `no such command; there are ${usages.map((each) => each.split(' ')[0]).join(', ')}`;
    },
  };
}

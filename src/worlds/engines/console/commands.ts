import type { BinaryFile } from '../../settings.js';
import type { Controls, ProgramConfig } from '../../world.js';

/** A returned string is shown to the person. */
export type Answer = string | void;

/**
 * What a person can type after a slash, by usage: `'join ROOM'`, `'tell USER TEXT'`,
 * `'send USER PATH'`, `'rooms [ROOM]'`. A last `TEXT` or `PATH` takes the rest of the line, and a part
 * in brackets may be left out. A part in small letters, as in `'dcc chat NICK'`, is typed as it stands.
 */
export type Commands = Readonly<Record<string, (...words: string[]) => Answer>>;

/** The arguments that a usage takes from a line, if the line fits it. */
function argumentsOf(usage: string, line: string): string[] | undefined {
  const words: string[] = [];
  let rest = line;
  for (const part of usage.split(' ')) {
    const word = /TEXT|PATH/.test(part) ? rest : (/^\S*/.exec(rest)?.[0] ?? '');
    if (/^[a-z]/.test(part)) {
      if (word.toLowerCase() !== part) return undefined;
    } else if (word) words.push(word);
    else if (!part.startsWith('[')) return undefined;
    rest = rest.slice(word.length).trimStart();
  }
  return rest ? undefined : words;
}

const nameOf = (line: string): string => /^\S*/.exec(line)?.[0].toLowerCase() ?? '';

/** Whether the line is a command, and not something to say. */
export const isCommand = (line: string): boolean => /^\s*\/(?!\/)/.test(line);

export const isQuit = (line: string): boolean => nameOf(line.trim()) === '/quit';

export interface ConsoleOptions {
  /** Takes a line that is no command. Without it, the command `'say TEXT'` does. */
  readonly say?: (text: string) => Answer;
  /** Takes a command that has no usage, without its slash. */
  readonly other?: (line: string) => Answer;
}

/**
 * The console of a chat, for `play` and `serve`. Only a slash starts a command, and two slashes say a
 * line that begins with one. `/help` and `/quit` come with it: after `/quit`, whoever reads the
 * person's lines calls `shutDown`.
 */
export function chatConsole(
  commands: Commands,
  { say = commands['say TEXT'], other }: ConsoleOptions = {},
): Required<Pick<Controls, 'isChat' | 'help' | 'command'>> {
  const table: Record<string, Commands[string]> = { ...commands, help: () => help.join('  ') };
  if (!Object.keys(table).some((usage) => isQuit(`/${usage}`))) table.quit = () => undefined;
  const help = Object.keys(table).map((usage) => `/${usage}`);

  function obey(line: string): Answer {
    const usages = Object.keys(table).filter((usage) => nameOf(usage) === nameOf(line));
    for (const usage of usages) {
      const words = argumentsOf(usage, line);
      if (words) return table[usage]?.(...words);
    }
    if (usages.length > 0) return `usage: ${usages.map((usage) => `/${usage}`).join(', or ')}`;
    if (other) return other(line);
    const escape = say ? ', and // says a line that begins with /' : '';
    return `there is no command /${nameOf(line)}: /help lists them${escape}`;
  }

  return {
    isChat: true,
    help,
    command(typed) {
      const line = typed.trim();
      if (!line) return undefined;
      if (isCommand(line)) return obey(line.slice(1)) ?? undefined;
      if (!say) return 'a command begins with a slash: /help lists them';
      return say(line.replace(/^\//, '')) ?? undefined;
    },
  };
}

/** Hands `send` the file at a path that the person typed, or answers why there is none. */
export function withFile(
  { readFile }: Pick<ProgramConfig, 'readFile'>,
  path: string,
  send: (file: BinaryFile) => Answer,
): Answer {
  const file = readFile?.(path) ?? 'no file can be read from here';
  return typeof file === 'string' ? file : send(file);
}

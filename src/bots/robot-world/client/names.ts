const MAX_LAUNCHES = 100;

interface Launcher {
  readonly name: string;
  readonly launches: number;
}

/** The robot's name in the latest launch. */
export function nameFor({ name, launches }: Launcher): string {
  return launches > 1 ? `${name}.${launches}` : name;
}

/** Servers have their own words for a name that is taken. */
export function triesAnotherName(
  { launches }: Launcher,
  { message }: { message: string },
): boolean {
  return launches < MAX_LAUNCHES && /too many of you|taken|already|in use/i.test(message);
}

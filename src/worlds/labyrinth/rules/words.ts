export const turnsIn = (turns: number): string => `${turns} ${turns === 1 ? 'turn' : 'turns'}`;

/** A win, wherever it is reported. The turns are the winner's own, which are all that a client knows. */
export function escapeOf({ gold, turns }: { gold: number; turns: number }): string {
  return `escaped with ${gold} gold in ${turnsIn(turns)}`;
}

/** What a `catch` caught, in words. Anything can be thrown, not only an Error. */
export function textOfThrown(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

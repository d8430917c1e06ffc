/** Names the older edition of the homework that a server speaks, from its first reply to a name. */
export function editionOf(reply: Buffer): string | undefined {
  const text = reply.toString('latin1');
  if (text.startsWith('100 LOGIN'))
    return 'The server speaks the edition of 2017, with CR LF and 100 LOGIN, which is another protocol';
  if (/^\d{1,5}\x07/.test(text))
    return 'The server speaks the edition of 2018–2019, with one key and a search area, which is another protocol';
  return undefined;
}

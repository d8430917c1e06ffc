/**
 * What a server knows, by table: a server's uplink, a user's server, a member's status under
 * `channel nick`, and a channel's modes or topic. Keys are folded.
 */
export type Table = 'servers' | 'users' | 'members' | 'modes' | 'topics';

export type Note =
  /** A server cuts no text inside a character of UTF-8. The first release did. */
  | { readonly type: 'keepsCharacters' }
  /** A server changed a row of its tables. Without a value the row is gone. */
  | { readonly type: 'row'; readonly table: Table; readonly key: string; readonly value?: string }
  /** A server found one nickname in two places. */
  | { readonly type: 'collision'; readonly nick: string }
  /** A client offered a file by DCC. */
  | { readonly type: 'offered'; readonly sha256: string }
  /** Both sides of a DCC chat have spoken. */
  | { readonly type: 'chatted' };

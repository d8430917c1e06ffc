/** How a robot's session ended, as the robot saw it. */
export type SessionResult =
  /** All that it sent was accepted. */
  | 'delivered'
  /** It is an intruder, and got the error that it had earned. */
  | 'refused'
  /** The connection ended or ran out of time, as it may on a bad network. */
  | 'lost'
  /** It heard something that it should not have. */
  | 'failed';

export type SessionEnd = { readonly result: SessionResult; readonly text: string };

export type Note =
  | ({ readonly type: 'visit' } & SessionEnd)
  /** The satellite answers at once, keeps its 45 s exactly, and notes each line of its log. */
  | { readonly type: 'promise'; readonly hasShares?: true }
  | { readonly type: 'logged'; readonly file: string; readonly line: string };

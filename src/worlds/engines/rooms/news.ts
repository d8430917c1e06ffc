import type { Parcel } from './ledger.js';

/** What happened to one user, in words that all chat protocols share. It can serve as a note. */
export type News =
  /** The user signed in, or changed names. */
  | { readonly type: 'named'; readonly name: string }
  | { readonly type: 'joined' | 'left'; readonly room: string }
  /** The user sent a text to a room, or `to` one user, or with neither to whoever listens. */
  | { readonly type: 'said'; readonly room?: string; readonly to?: string; readonly text: string }
  /** The user received a text. */
  | ({ readonly type: 'told' } & Parcel)
  /** The user was shown some of a room's members, or without a `room` some of the rooms. */
  | { readonly type: 'listed'; readonly room?: string; readonly names: readonly string[] }
  | { readonly type: 'refused' | 'notice'; readonly text: string }
  /** The user is in no room any more. `lost` means against their will. */
  | { readonly type: 'gone'; readonly lost: boolean };

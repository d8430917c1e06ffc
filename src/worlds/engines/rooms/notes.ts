/** Something that one user sends to another. For a file, `text` can be its name and digest. */
export interface ChatMessage {
  readonly from: string;
  /** Without one, it is private. */
  readonly room?: string | undefined;
  readonly text: string;
}

/** What happened to one user, in words that all chat protocols share. It can serve as a note. */
export type ChatEvent =
  /** The user signed in, or changed names. */
  | { readonly type: 'named'; readonly name: string }
  /** A room that is for two has the other user as `partner`. */
  | { readonly type: 'joined' | 'left'; readonly room: string; readonly partner?: string }
  /** The user made a room, and did not enter it by that. */
  | { readonly type: 'opened'; readonly room: string }
  /** The user sent a text to a room, or `to` one user, or with neither to whoever listens. */
  | { readonly type: 'said'; readonly room?: string; readonly to?: string; readonly text: string }
  /** The user received a text. */
  | ({ readonly type: 'told' } & ChatMessage)
  /** The user was shown some of a room's members, or without a `room` some of the rooms. */
  | { readonly type: 'listed'; readonly room?: string; readonly names: readonly string[] }
  /** A notice that the user was given keys has the public one. */
  | { readonly type: 'refused' | 'notice'; readonly text: string; readonly publicKey?: string }
  /** The user is in no room any more. `lost` means against their will. */
  | { readonly type: 'gone'; readonly lost: boolean };

/** A server's word that it keeps to the choices and limits on its world's page, and not only to the spec. */
export interface PageNote {
  readonly type: 'keepsToPage';
  /** It gives each client a share, and minds dead peers and slow readers. The first release did not. */
  readonly isFair?: true;
}

/** The server begins with what it stored before its last stop. */
export interface StoreNote {
  readonly type: 'stores';
}

/** The server was full, and has dropped something unused to make space. */
export interface EvictionNote {
  readonly type: 'evicted';
  readonly what: 'room' | 'account';
  readonly name: string;
}

export type ServerNote = PageNote | StoreNote | EvictionNote;

import type { Host } from '../../../actors/host.js';
import type { Note } from '../../engines/stop-and-wait/notes.js';
import type { Packet } from '../codec/index.js';
import type { Settings } from '../settings.js';

/** What the parts of a link share, from one connection to the next. */
export interface LinkState {
  readonly host: Host<Note>;
  readonly settings: Settings;
  readonly peer: string;
  fragmentSize: number;
  /** Takes the next number of the series that SYN, FIN, SFS and texts share. */
  nextSequence(): number;
  send(packet: Packet): void;
  tell(note: Note): void;
  /** The protocol has no way to say no but FIN. */
  refuse(brokenRule?: string): void;
}

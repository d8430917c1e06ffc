import type { End } from '../../engines/stop-and-wait/invariants/end.js';
import type { Settings } from '../settings.js';
import type { FolderChecker } from './folder-checker.js';
import type { ServiceChecker } from './service-checker.js';

/** What the models of one node's dealings with one peer share. */
export interface Link {
  readonly end: End;
  readonly peer: string;
  readonly settings: Settings;
  readonly folder: FolderChecker;
  readonly service: ServiceChecker;
}

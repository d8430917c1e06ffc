import type { Checker, RunInfo, Violate } from '../../checker.js';
import { ChatChecker } from '../../engines/rooms/invariants/index.js';
import type { Settings } from '../settings.js';
import { BinaryModel } from './model.js';
import { readerFor } from './reader.js';

export const sometimes = [
  'a chat is passed on',
  'a guest joins a channel',
  'a wrong password is refused',
  'a name is used without its password',
  'a channel is full',
  'there are too many channels',
  'there are too many accounts',
  'an empty room makes way',
  'an unused account makes way',
  'an account outlives a restart',
  'a guest’s name is used by another',
  'the server crashes under its users',
];

export function invariants(
  runInfo: RunInfo<Settings>,
  violate: Violate,
  saw: (what: string) => void,
): Checker {
  return new ChatChecker(readerFor(runInfo.settings.numbering), BinaryModel, runInfo, violate, saw);
}

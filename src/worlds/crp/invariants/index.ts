import type { Checker, RunInfo, Violate } from '../../checker.js';
import { ChatChecker } from '../../engines/rooms/invariants/index.js';
import type { Settings } from '../settings.js';
import { CrpModel } from './model.js';
import { reader } from './reader.js';

export const sometimes = [
  'a text is passed on',
  'a text for no session is dropped',
  'an invitation is refused',
  'an invited user leaves without answering',
  'a second sign-in evicts the first',
  'a wrong password is turned away',
  'there are too many accounts',
  'an unused account makes way',
  'an account outlives a restart',
  'the server crashes under its users',
];

export function invariants(
  runInfo: RunInfo<Settings>,
  violate: Violate,
  saw: (what: string) => void,
): Checker {
  return new ChatChecker(reader, CrpModel, runInfo, violate, saw);
}

import type { Checker, RunInfo, Violate } from '../../checker.js';
import { ChatChecker } from '../../engines/rooms/invariants/index.js';
import type { Settings } from '../settings.js';
import { JsonModel } from './model.js';
import { reader } from './reader.js';

export const sometimes = [
  'a message goes to several rooms',
  'a private message is passed on',
  'a room hears of a departure',
  'a list takes several messages',
  'a text is too long',
  'a room is full',
  'an empty room makes way',
  'a bad username is turned away',
  'the server crashes under its users',
];

export function invariants(
  runInfo: RunInfo<Settings>,
  violate: Violate,
  saw: (what: string) => void,
): Checker {
  return new ChatChecker(reader, JsonModel, runInfo, violate, saw);
}

import type { Checker, RunInfo, Violate } from '../../checker.js';
import { ChatChecker } from '../../engines/rooms/invariants/index.js';
import type { Settings } from '../settings.js';
import { CrimpModel } from './model.js';
import { reader } from './reader.js';

export const sometimes = [
  'a member fetches a post',
  'a room drops its oldest posts',
  'a post is too long',
  'a room is full',
  'there are too many rooms',
  'an empty room makes way',
  'a room outlives a restart',
  'two users want one name',
  'the server crashes under its users',
];

export function invariants(
  runInfo: RunInfo<Settings>,
  violate: Violate,
  saw: (what: string) => void,
): Checker {
  return new ChatChecker(reader, CrimpModel, runInfo, violate, saw);
}

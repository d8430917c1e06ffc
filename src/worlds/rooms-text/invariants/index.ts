import type { Checker, RunInfo, Violate } from '../../checker.js';
import { ChatChecker } from '../../engines/rooms/invariants/index.js';
import type { Settings } from '../settings.js';
import { FileChecker } from './file-checker.js';
import { TextModel } from './model.js';
import { readerFor } from './reader.js';

export const sometimes = [
  'a nick is in use',
  'a room goes with its last member',
  'a room is full',
  'a list takes several messages',
  'a text is too long to pass on',
  'a secret is decrypted',
  'a file is stored',
  'the server crashes under its users',
];

export function invariants(
  runInfo: RunInfo<Settings>,
  violate: Violate,
  saw: (what: string) => void,
): Checker {
  const reader = readerFor(runInfo.settings.framing);
  const chat = new ChatChecker(reader, TextModel, runInfo, violate, saw);
  const files = new FileChecker(reader, runInfo, violate, saw);
  return {
    see(entry) {
      chat.see(entry);
      files.see(entry);
    },
    end(nowMs) {
      chat.end(nowMs);
      files.end(nowMs);
    },
  };
}

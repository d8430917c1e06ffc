import { countIn, isList, lineOf, parseFields } from './json.js';
import type { Action, Invalid, Launch, Order, Refusal, Request } from './messages.js';

export const MAX_NAME_LENGTH = 256;
/** No world allows more shields or shots. */
export const MAX_KIT = 100;

const invalid = (refusal: Refusal, rule: string): Invalid => ({ type: 'invalid', refusal, rule });

export function parseRequest(line: Buffer): Request | Invalid {
  const { robot, command, arguments: written } = parseFields(line) ?? {};
  if (typeof robot !== 'string' || typeof command !== 'string') {
    return invalid('invalid', 'a request is a JSON object with the strings "robot" and "command"');
  }
  if (robot.trim() === '' || robot.length > MAX_NAME_LENGTH) {
    return invalid('invalid', `a robot's name has 1 to ${MAX_NAME_LENGTH} characters`);
  }
  const values = argumentsIn(written);
  const parsed = parseCommand(command, values ?? []);
  if (parsed.type === 'invalid') return parsed;
  return values
    ? Object.assign(parsed, { robot })
    : invalid('arguments', '"arguments" is an array');
}

/** Real clients also send all the arguments as one string, and a blank for none. */
function argumentsIn(written: unknown): readonly unknown[] | undefined {
  if (typeof written === 'string') return written.split(/[\s,[\]"]/).filter(Boolean);
  if (!isList(written)) return undefined;
  return written.length === 1 && written[0] === '' ? [] : written;
}

function parseCommand(type: string, values: readonly unknown[]): Launch | Order | Invalid {
  const [first] = values;
  switch (type) {
    case 'launch': {
      // The course's tests also send a kind alone, which gets the most that the world allows.
      const counts = values.length === 1 ? [MAX_KIT, MAX_KIT] : values.slice(1);
      const [shields, shots] = counts.map(countIn);
      const counted = counts.length === 2 && shields !== undefined && shots !== undefined;
      return counted && typeof first === 'string'
        ? { type, kind: first, shields, shots }
        : invalid('arguments', 'launch takes a kind, a number of shields and a number of shots');
    }
    case 'forward':
    case 'back': {
      const steps = countIn(first);
      return values.length === 1 && steps !== undefined
        ? { type, steps }
        : invalid('arguments', `${type} takes a whole number of steps, 0 or more`);
    }
    case 'turn':
      return values.length === 1 && (first === 'left' || first === 'right')
        ? { type, side: first }
        : invalid('arguments', 'turn takes "left" or "right"');
    case 'look':
    case 'state':
    case 'fire':
    case 'repair':
    case 'reload':
    case 'mine':
      return values.length === 0 ? { type } : invalid('arguments', `${type} takes no arguments`);
    default:
      return invalid('unsupported', 'a command is one of the ten of the protocol, in lower case');
  }
}

/** An action as people write it, such as `forward 3`. */
export function parseAction(text: string): Action | undefined {
  const [word = '', ...values] = text.trim().split(/\s+/);
  const command = parseCommand(word, values);
  const { type } = command;
  return type === 'invalid' || type === 'launch' || type === 'look' || type === 'state'
    ? undefined
    : command;
}

export function argumentsOf(command: Launch | Order): (string | number)[] {
  if (command.type === 'launch') return [command.kind, command.shields, command.shots];
  if (command.type === 'turn') return [command.side];
  return 'steps' in command ? [command.steps] : [];
}

export function encodeRequest(request: Request): Buffer {
  return lineOf({ robot: request.robot, command: request.type, arguments: argumentsOf(request) });
}

import { cutText, type Measure } from '../../worlds/engines/console/text.js';
import { nickname } from './small-talk.js';

const MAX_NAMESAKES = 30;

/** A host's name in at most so many characters. It keeps its number, so that namesakes differ. */
export function personName(hostName: string, maxLength: number): string {
  return hostName.length <= maxLength ? hostName : nickname(hostName, maxLength);
}

/** The names to try while a server says that each is in use: `ada`, `ada2`, `ada3`… */
export function namesakes(wanted: string, maxLength: number, sizeOf?: Measure): string[] {
  const numbered = Array.from({ length: MAX_NAMESAKES - 1 }, (_, at) => {
    const number = String(at + 2);
    return cutText(wanted, maxLength - number.length, sizeOf) + number;
  });
  return [wanted, ...numbered];
}

/** For a person who does not get the name that they came with. */
export function renamed(wanted: string, name: string): string {
  return `${wanted} is taken or not allowed here, so you are ${name}`;
}

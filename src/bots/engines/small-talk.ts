import type { Random } from '../../actors/random.js';

const OPENERS = ['I hear', 'They say', 'It seems', 'Sadly', 'At last', 'Once more', 'I bet'];
const SUBJECTS = ['the build', 'my robot', 'the router', 'the cat', 'the kettle', 'our rover'];
const STATES = ['is on fire', 'is asleep', 'works', 'fell over', 'wants tea', 'is lost', 'hums'];

/** A remark: short, ASCII, and numbered, so that no two of one bot need be the same. */
export function remark(random: Random, number: number): string {
  return `${random.pick(OPENERS)} ${random.pick(SUBJECTS)} ${random.pick(STATES)} (${number})`;
}

/** A host's name as letters and digits. It keeps the number at its end, so that bots differ. */
export function nickname(hostName: string, maxLength: number): string {
  const [, stem = '', number = ''] = /^(.*?)(\d*)$/.exec(hostName.replace(/[^a-z\d]/gi, '')) ?? [];
  return (stem.slice(0, Math.max(1, maxLength - number.length)) + number).slice(0, maxLength);
}

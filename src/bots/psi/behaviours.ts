import type { Command, Uplink } from '../../worlds/psi/codec.js';

export type Phase = 'name' | 'key' | 'confirmation' | 'position' | 'secret';

/** What a faulty robot says in place of one answer, and what the spec has the server do then. */
export interface Glitch {
  readonly phase: Phase;
  says(answer: string): Uplink[];
  readonly earns: Command | 'close';
}

export interface Behaviour {
  readonly summary: string;
  /** The chance that it recharges before an answer. */
  readonly recharges?: number;
  /** It sends its whole login before it is asked. */
  readonly pipelines?: boolean;
  /** The chance that it carries out a command twice. */
  readonly skids?: number;
  readonly glitch?: Glitch;
}

const message = (text: string): Uplink => ({ type: 'message', text });

export const BEHAVIOURS = {
  sound: { summary: 'Follows the protocol' },
  recharger: {
    summary: 'Stops to recharge now and then, in any phase after its name',
    recharges: 0.06,
  },
  dawdler: { summary: 'Recharges so often that a short tripLimit ends its trip', recharges: 0.4 },
  pipeliner: { summary: 'Sends name, key id and confirmation at once', pipelines: true },
  skidder: {
    summary: 'Now and then carries out a command twice, so the server must find its bearings again',
    skids: 0.1,
  },
  'wrong-key': {
    summary: 'Asks for key 5, and earns 303',
    glitch: { phase: 'key', says: () => [message('5')], earns: 'keyOutOfRange' },
  },
  'wrong-code': {
    summary: 'Is off by one in its confirmation, and earns 300',
    glitch: {
      phase: 'confirmation',
      says: (code) => [message(String(Number(code) ^ 1))],
      earns: 'loginFailed',
    },
  },
  babbler: {
    summary: 'Garbles its position, and earns 301',
    glitch: { phase: 'position', says: () => [message('OK 1.5 2')], earns: 'syntaxError' },
  },
  rambler: {
    summary: 'Never ends its secret, and earns an early 301',
    glitch: {
      phase: 'secret',
      says: () => [{ type: 'partial', text: 'and so on '.repeat(10) }],
      earns: 'syntaxError',
    },
  },
  restless: {
    summary: 'Answers while it recharges, and earns 302',
    glitch: {
      phase: 'position',
      says: (answer) => [{ type: 'recharging' }, message(answer)],
      earns: 'logicError',
    },
  },
  mumbler: {
    summary: 'Starts an endless message while it recharges, and earns an early 302',
    glitch: {
      phase: 'position',
      says: () => [{ type: 'recharging' }, { type: 'partial', text: 'FULL POWER soon' }],
      earns: 'logicError',
    },
  },
  boaster: {
    summary: 'Says FULL POWER with no RECHARGING, and earns 302',
    glitch: { phase: 'position', says: () => [{ type: 'fullPower' }], earns: 'logicError' },
  },
  stutterer: {
    summary: 'Says the first letter of its position twice, and earns 301',
    glitch: { phase: 'position', says: (answer) => [message(`O${answer}`)], earns: 'syntaxError' },
  },
  drawler: {
    summary: 'Says FULL POWER in two parts in place of its key id, and earns 302',
    glitch: {
      phase: 'key',
      says: () => [{ type: 'partial', text: 'FULL PO' }, message('WER')],
      earns: 'logicError',
    },
  },
  droner: {
    summary: 'Stops one byte past the longest key id, and earns an early 301',
    glitch: { phase: 'key', says: () => [{ type: 'partial', text: '0000' }], earns: 'syntaxError' },
  },
  mute: {
    summary: 'Falls silent, and is dropped after a second',
    glitch: { phase: 'position', says: () => [], earns: 'close' },
  },
  flat: {
    summary: 'Never finishes recharging, and is dropped after five seconds',
    glitch: { phase: 'position', says: () => [{ type: 'recharging' }], earns: 'close' },
  },
} satisfies Record<string, Behaviour>;

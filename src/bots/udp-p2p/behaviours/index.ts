import { assign, emit, enqueueActions, setup } from 'xstate';
import type { Host } from '../../../actors/host.js';
import type { Verdict } from '../../../actors/journal.js';
import type { Silence } from '../../../actors/operators.js';
import type { Random } from '../../../actors/random.js';
import { sizeJob, textJob, type Job } from '../../../worlds/udp-p2p/rules.js';
import type { LinkEvent } from '../../../worlds/udp-p2p/server/link.js';
import type { Settings } from '../../../worlds/udp-p2p/settings.js';
import { remark } from '../../engines/small-talk.js';

/** Every third text is this many remarks long, so that it takes several fragments. */
const LONG_TEXT_REMARKS = 10;

/** The file of the settings, or some kilobytes of noise. */
export function fileJob({ name, random }: Host, { file }: Settings): Job {
  if (file) return { type: 'file', ...file };
  return { type: 'file', name: `${name}.bin`, bytes: random.bytes(random.int(4000, 8000)) };
}

interface Input {
  readonly fragmentSize: number;
  readonly messages: number;
  readonly file: Job;
  readonly random: Random;
}

interface Context extends Input {
  /** The jobs that the peer has acknowledged: the size, then the texts, then the file. */
  readonly done: number;
  readonly remarks: number;
  readonly ending: string;
}

const isThrough = ({ done, messages }: Context): boolean => done === messages + 2;

/** Sends one thing after another. */
export const peer = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as LinkEvent | Silence,
    emitted: {} as Job | { type: 'stay' } | { type: 'disconnect' },
    output: {} as Verdict,
  },
  delays: { pause: ({ context }) => context.random.int(200, 900) },
  guards: {
    isFirst: ({ context }) => context.done === 0,
    moreToSay: ({ context }) => context.done <= context.messages,
    isThrough: ({ context }) => isThrough(context),
  },
  actions: {
    say: enqueueActions(({ context: { done, remarks, random }, enqueue }) => {
      const length = done % 3 === 0 ? LONG_TEXT_REMARKS : 1;
      const texts = Array.from({ length }, (_, n) => remark(random, remarks + n + 1));
      enqueue.emit(textJob(texts.join('. ')));
      enqueue.assign({ remarks: remarks + length });
    }),
  },
}).createMachine({
  id: 'peer',
  context: ({ input }) => ({ ...input, done: 0, remarks: 0, ending: '' }),
  output: ({ context }) => ({ ok: isThrough(context), text: context.ending }),
  initial: 'connecting',
  on: {
    sent: { target: '.pausing', actions: assign({ done: ({ context }) => context.done + 1 }) },
    ended: { target: '.done', actions: assign({ ending: ({ event }) => event.text }) },
  },
  states: {
    connecting: { on: { connected: 'pausing' } },
    pausing: {
      after: {
        pause: [
          { guard: 'isFirst', target: 'settingSize' },
          { guard: 'moreToSay', target: 'sendingText' },
          { guard: 'isThrough', target: 'staying' },
          { target: 'sendingFile' },
        ],
      },
    },
    settingSize: { entry: emit(({ context }) => sizeJob(context.fragmentSize)) },
    sendingText: { entry: 'say' },
    sendingFile: { entry: emit(({ context }) => context.file) },
    staying: { entry: emit({ type: 'stay' }), on: { silence: 'leaving', connected: 'pausing' } },
    leaving: { entry: emit({ type: 'disconnect' }) },
    done: { type: 'final' },
  },
});

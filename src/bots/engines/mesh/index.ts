import type { Note } from '../../../worlds/engines/mesh/notes.js';
import { serverOn } from '../../../worlds/engines/mesh/server/index.js';
import { Messenger } from '../../../worlds/engines/mesh/server/messenger.js';
import type { Open, Post } from '../../../worlds/engines/mesh/server/node.js';
import type { MeshSettings } from '../../../worlds/engines/mesh/settings.js';
import type { Bot } from '../../world-module.js';
import { errands } from './behaviours.js';

const PHRASES = [
  'anyone there?',
  'the kettle is on',
  'nice route',
  'mind the cable',
  'over to you',
];

interface Job {
  readonly summary: string;
  count(settings: MeshSettings): number;
  write(messenger: Messenger, number: number): { to: string; post: Post };
}

function botFor<S extends MeshSettings>(open: Open<S>, job: Job): Bot<S, Note> {
  return {
    summary: job.summary,
    start(host, config) {
      const messenger = new Messenger(host, config, open);
      const count = job.count(config.settings);
      let [acknowledged, trouble] = [0, 'nobody was reachable'];
      const settle = (failure?: string): void => {
        if (failure) trouble = failure;
        else acknowledged++;
        actor.send({ type: 'settled' });
      };
      const finish = (): void => {
        const ok = acknowledged === count;
        host.finish({
          ok,
          text: `had ${acknowledged} of ${count} acknowledged${ok ? '' : `: ${trouble}`}`,
        });
      };
      const actor = host.spawn(errands, {
        name: 'errands',
        input: {
          count,
          pauseMs: () => Math.ceil(config.settings.pause * (0.5 + host.random.fraction())),
          hasCompany: () => messenger.routes().length > 0,
        },
        onEmit: ({ number }) => {
          const { to, post } = job.write(messenger, number);
          const refusal = messenger.post(to, post, settle);
          if (refusal) settle(refusal);
        },
        onEnd: () => {
          // Among other bots it stays, since their posts may lead through it.
          if (config.roster.length === 1) messenger.leave();
          finish();
        },
      });
      return { shutDown: () => (messenger.leave(), finish()) };
    },
  };
}

export function chatter<S extends MeshSettings>(open: Open<S>): Bot<S, Note> {
  return botFor(open, {
    summary: 'Sends messages to nodes of its choice',
    count: ({ messages }) => messages,
    write: (messenger, number) => ({
      to: messenger.host.random.pick(messenger.routes()).to,
      post: { kind: 'text', text: `#${number} ${messenger.host.random.pick(PHRASES)}` },
    }),
  });
}

export function courier<S extends MeshSettings>(open: Open<S>): Bot<S, Note> {
  return botFor(open, {
    summary: 'Sends one file to the farthest node that it knows',
    count: () => 1,
    write: (messenger) => ({
      to: messenger.routes().reduce((far, route) => (route.distance > far.distance ? route : far))
        .to,
      post: messenger.file(),
    }),
  });
}

export function relay<S extends MeshSettings>(open: Open<S>): Bot<S, Note> {
  return { ...serverOn(open), summary: 'Only routes for the others, for as long as the run lasts' };
}

import { serverOn } from '../../worlds/engines/mesh/console.js';
import type { Open, Post } from '../../worlds/engines/mesh/node.js';
import type { Note } from '../../worlds/engines/mesh/notes.js';
import type { MeshSettings } from '../../worlds/engines/mesh/settings.js';
import { Station } from '../../worlds/engines/mesh/station.js';
import type { Bot } from '../world-module.js';
import { errands } from './errands.js';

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
  write(station: Station, number: number): { to: string; post: Post };
}

function botFor<S extends MeshSettings>(open: Open<S>, job: Job): Bot<S, Note> {
  return {
    summary: job.summary,
    start(host, config) {
      const station = new Station(host, config, open);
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
          hasCompany: () => station.routes().length > 0,
        },
        onEmit: ({ number }) => {
          const { to, post } = job.write(station, number);
          const refusal = station.post(to, post, settle);
          if (refusal) settle(refusal);
        },
        onEnd: () => {
          // Among other bots it stays, since their posts may lead through it.
          if (config.roster.length === 1) station.leave();
          finish();
        },
      });
      return { shutDown: () => (station.leave(), finish()) };
    },
  };
}

export function chatter<S extends MeshSettings>(open: Open<S>): Bot<S, Note> {
  return botFor(open, {
    summary: 'Sends messages to nodes of its choice',
    count: ({ messages }) => messages,
    write: (station, number) => ({
      to: station.host.random.pick(station.routes()).to,
      post: { kind: 'text', text: `#${number} ${station.host.random.pick(PHRASES)}` },
    }),
  });
}

export function courier<S extends MeshSettings>(open: Open<S>): Bot<S, Note> {
  return botFor(open, {
    summary: 'Sends one file to the farthest node that it knows',
    count: () => 1,
    write: (station) => ({
      to: station.routes().reduce((far, route) => (route.distance > far.distance ? route : far)).to,
      post: station.file(),
    }),
  });
}

export function relay<S extends MeshSettings>(open: Open<S>): Bot<S, Note> {
  return { ...serverOn(open), summary: 'Only routes for the others, for as long as the run lasts' };
}

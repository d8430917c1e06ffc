import { filter, map } from 'rxjs';
import { attach } from '../../../actors/attach.js';
import { ofType } from '../../../actors/operators.js';
import { connect } from '../../../actors/sockets.js';
import { serverOf } from '../../../worlds/config.js';
import type { Kit } from '../../../worlds/robot-world/codec/messages.js';
import type { Note } from '../../../worlds/robot-world/notes.js';
import type { Settings } from '../../../worlds/robot-world/settings/index.js';
import type { Bot } from '../../world-module.js';
import { looseCodec } from '../client/codec.js';
import { pauseAfter, runRobot, STANDARD_KIT } from '../client/index.js';
import type { Decision, Refit } from '../client/pilot.js';
import { lineCodec, reciter } from '../client/reciter.js';
import { scout } from '../client/scout.js';
import { champion } from './champion.js';
import { fighter, wanderer, type Behaviour } from './fighter.js';
import { anyAction, idler, reckless, swarm, vandal, type Script } from './scripts.js';
import { backOff, dodge } from './tactics.js';

/** Two machines: the pilot speaks the protocol, and the other decides what it does. */
function bot(
  kind: string,
  kit: Kit,
  summary: string,
  behaviour: Behaviour,
  machine: typeof fighter | typeof wanderer = fighter,
): Bot<Settings, Note> {
  return {
    summary,
    start(host, config) {
      const input = { behaviour, thinkMs: config.settings.think, random: host.random };
      const deciding = host.run(machine, { name: machine.id, input });
      const launch = { type: 'launch', kind, ...kit } as const;
      return runRobot(host, config, { launch, needs: ['forward', 'turn'] }, (pilot) => {
        deciding.receive(pilot.emitted$.pipe(ofType('looked'))).stopOn(pilot.ended$);
        pilot.receive(deciding.emitted$);
      });
    },
  };
}

const championBot: Bot<Settings, Note> = {
  summary: 'Counts its rival’s shots, recovers in cover, and comes back from behind',
  start(host, config) {
    const input = { thinkMs: config.settings.think, random: host.random };
    const deciding = host.run(champion, { name: champion.id, input });
    const launch = { type: 'launch', kind: 'champion', ...STANDARD_KIT } as const;
    return runRobot(host, config, { launch, needs: ['forward', 'turn'] }, (pilot) => {
      const news$ = pilot.emitted$.pipe(
        ofType('looked', 'told'),
        map((event) => ({ nowMs: host.clock.now(), ...event })),
      );
      deciding.receive(news$).stopOn(pilot.ended$);
      pilot.receive(deciding.emitted$);
    });
  },
};

export const FIGHTERS = {
  hunter: bot('hunter', STANDARD_KIT, 'Charges at whatever it sees, and follows it', {
    retreat: {
      chance: ({ state }) => (state.shields < 1 && state.shots < 1 ? 1 : 0),
      tactic: dodge,
    },
  }),
  sniper: bot(
    'sniper',
    { shields: 5, shots: 1 },
    'Has one shot that flies five steps, and keeps its distance',
    {
      retreat: { chance: ({ state }) => (state.shots < 1 ? 0.5 : 0), tactic: backOff },
    },
  ),
  miner: bot('miner', { shields: 1, shots: 0 }, 'Has no gun: it lays mines and runs', {
    retreat: { chance: () => 0.2, tactic: dodge },
  }),
  explorer: bot(
    'explorer',
    { shields: 5, shots: 4 },
    'Maps the world, fights what it meets, and runs when it is weak',
    {
      pursuit: 0.7,
      retreat: { chance: ({ state }) => (state.shields < 1 ? 0.3 : 0), tactic: dodge },
    },
  ),
  random: bot('random', STANDARD_KIT, 'Drives and fires at random: the baseline', {}, wanderer),
  champion: championBot,
};

const hasty: Bot<Settings, Note> = {
  summary: 'Does anything, busy or not, and often does not wait for its last action to end',
  start(host, config) {
    const { random } = host;
    const decide = (): Decision | Refit => {
      if (config.settings.refit && random.chance(0.3))
        return { type: 'refit', kit: { shields: random.int(0, 5), shots: random.int(0, 5) } };
      const action = anyAction(random);
      return {
        type: 'decision',
        action,
        pauseMs: pauseAfter(action, config.settings.think, random),
      };
    };
    const launch = { type: 'launch', kind: 'hasty', ...STANDARD_KIT } as const;
    return runRobot(host, config, { launch }, (pilot) => {
      const nudge$ = pilot.emitted$.pipe(
        ofType('told'),
        filter(() => random.chance(0.3)),
        map(() => ({ type: 'nudge' }) as const),
      );
      pilot.receive(pilot.emitted$.pipe(ofType('looked'), map(decide)), nudge$);
    });
  },
};

function scripted(summary: string, scriptFor: Script): Bot<Settings, Note> {
  return {
    summary,
    start(host, config) {
      const { name, random } = host;
      const others = config.roster.map((member) => member.name);
      const input = { script: scriptFor({ name, others, settings: config.settings, random }) };
      host.subscribe(connect(host, serverOf(config)), (connection) => {
        const { done$ } = attach(host, connection, reciter, { input, codec: lineCodec });
        host.subscribe(done$, (verdict) => host.finish(verdict));
      });
    },
  };
}

export const BOTS: Readonly<Record<string, Bot<Settings, Note>>> = {
  ...FIGHTERS,
  scout: {
    summary: 'Launches, looks once and leaves',
    start(host, config) {
      host.subscribe(connect(host, serverOf(config)), (connection) => {
        const input = { name: host.name };
        const { done$ } = attach(host, connection, scout, { input, codec: looseCodec });
        host.subscribe(done$, (verdict) => host.finish(verdict));
      });
      return {
        shutDown: () => host.finish({ ok: false, text: 'was stopped before it had a look' }),
      };
    },
  },
  hasty,
  reckless: scripted('Commands up to three robots without looking, busy or dead', reckless),
  swarm: scripted('Launches robots until there is no more space', swarm),
  idler: scripted('Says next to nothing, until it is dropped', idler),
  vandal: scripted('Sends wrong and odd lines, also for the robots of others', vandal),
};

import type { Message } from '../../worlds/mars/codec/messages.js';
import { mars } from '../../worlds/mars/index.js';
import type { Note } from '../../worlds/mars/notes.js';
import type { Settings } from '../../worlds/mars/settings.js';
import type { Bot, WorldModule } from '../world-module.js';
import { BEHAVIOURS, type Behaviour } from './behaviours.js';
import { launch } from './client/index.js';
import { rover } from './client/rover.js';
import { player } from './player.js';

function botOn(behaviour: Behaviour): Bot<Settings, Note> {
  return {
    summary: behaviour.summary,
    start: (host, config) => launch(host, config, behaviour.tasks(host, config.settings)),
  };
}

export const worldModule: WorldModule<Settings, Message, Note> = {
  world: mars,
  bots: Object.fromEntries(Object.entries(BEHAVIOURS).map(([name, each]) => [name, botOn(each)])),
  machines: [rover],
  player,
};

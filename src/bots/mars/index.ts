import type { Message } from '../../worlds/mars/codec/messages.js';
import { mars } from '../../worlds/mars/index.js';
import type { Note } from '../../worlds/mars/notes.js';
import type { Settings } from '../../worlds/mars/settings.js';
import type { Bot, WorldModule } from '../world-module.js';
import { MISSIONS, type Mission } from './behaviours.js';
import { launch } from './client/index.js';
import { rover } from './client/rover.js';
import { player } from './player.js';

function botOn(mission: Mission): Bot<Settings, Note> {
  return {
    summary: mission.summary,
    start: (host, config) => launch(host, config, mission.orders(host, config.settings)),
  };
}

export const worldModule: WorldModule<Settings, Message, Note> = {
  world: mars,
  bots: Object.fromEntries(Object.entries(MISSIONS).map(([name, each]) => [name, botOn(each)])),
  machines: [rover],
  player,
};

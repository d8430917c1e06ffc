import { mars } from '../../worlds/mars/index.js';
import type { Message } from '../../worlds/mars/messages.js';
import type { Note } from '../../worlds/mars/notes.js';
import type { Settings } from '../../worlds/mars/settings.js';
import type { Bot, WorldModule } from '../world-module.js';
import { launch } from './launch.js';
import { MISSIONS, type Mission } from './missions.js';
import { player } from './player.js';
import { rover } from './rover.js';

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

// The library. Every name here is a promise to its users, so there are few.

export { defineBot, defineWorld, simulate } from './lab/library.js';
export type { SimulateOptions, WorldDefinition } from './lab/library.js';
export type { Result, Violation } from './lab/run/monitor.js';
export type { Scenario } from './lab/scenario/schema.js';
export type { Strategy } from './bots/world-module.js';

// What a server or bot is made of.
export { endingWith, frames, lengthPrefixed } from './actors/framing.js';
export { bind, dial, listen } from './actors/sockets.js';
export { wire } from './actors/wire.js';
export type { Codec, LinkEvent, Outgoing } from './actors/wire.js';
export type { Entry } from './actors/journal.js';

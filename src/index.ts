// The library. Every name here is a promise to its users, so there are few.

export { defineBot, defineWorld, simulate } from './lab/library.js';
export type { SimulateOptions, WorldDefinition } from './lab/library.js';
export type { Result, Violation } from './lab/run/monitor.js';
export type { Scenario } from './lab/scenario/schema.js';
export type { Strategy } from './bots/world-module.js';

// What a server or bot is made of.
export { endingWith, frames, lengthPrefixed } from './actors/framing.js';
export { accept, connect, openPort } from './actors/sockets.js';
export { attach } from './actors/attach.js';
export { blame, note, send } from './actors/effects.js';
export { ofType, silence } from './actors/operators.js';
export type { Outgoing } from './actors/link.js';
export type { Entry } from './actors/journal.js';
export type { Codec, LinkEvent } from './actors/link.js';

// The same wiring, with callbacks.
export { bind, dial, listen, wire } from './actors/callbacks.js';

// The library. Every name here is a promise to its users, so there are few.

export { simulate, type SimulateOptions } from './lab/library/simulate.js';
export { sweep, type SweepOptions, type SweepResult } from './lab/library/sweep.js';
export type { Result, Violation } from './lab/run/monitor.js';
export type { Scenario } from './lab/scenario/schema.js';

// A world or a bot of one's own.
export { defineBot, defineWorld, type WorldDefinition } from './lab/library/define.js';
export type { Bot, Strategy, WorldModule } from './bots/world-module.js';
export type { Controls, ProgramConfig, Reporter } from './worlds/world.js';
export type { Checker, RunInfo, Violate } from './worlds/checker.js';
export type { Scene } from './worlds/scene.js';
export type { Check, CheckContext } from './worlds/checking/check.js';

// An entrant for the arena.
export type { LabyrinthMove, LabyrinthObservation } from './bots/labyrinth/entrant.js';
export type { PsiMove, PsiObservation } from './bots/psi/entrant.js';
export type { RobotWorldMove, RobotWorldObservation } from './bots/robot-world/entrant.js';

// What a server or bot is made of.
export { endingWith, frames, lengthPrefixed } from './actors/framing.js';
export { accept, connect, openPort } from './actors/sockets.js';
export { attach } from './actors/attach.js';
export { blame, note, send } from './actors/effects.js';
export { ofType, silence } from './actors/operators.js';
export type { Outgoing } from './actors/link.js';
export type { Host } from './actors/host.js';
export type { Entry, Verdict } from './actors/journal.js';
export type { RunningMachine } from './actors/machine.js';
export type { Address, Connection } from './actors/network.js';
export type { DatagramCodec, Port } from './actors/port.js';
export type { Random } from './actors/random.js';
export type { Codec, LinkEvent } from './actors/link.js';

// The same wiring, with callbacks.
export { bind, dial, listen, wire } from './actors/callbacks.js';

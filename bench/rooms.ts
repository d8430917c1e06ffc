// The time for an event in each chat world: beside psi's, and as the server's rooms multiply.
import { filter, map } from 'rxjs';
import { crpBehaviour } from '../src/bots/crp/behaviours/index.js';
import { ChatClient } from '../src/bots/engines/rooms/client/index.js';
import { batchOf } from '../src/bots/engines/rooms/client/machine.js';
import { roomBehaviour } from '../src/bots/engines/rooms/index.js';
import { Simulation } from '../src/lab/run/simulation.js';
import { adoptScenario, loadWorld } from '../src/lab/scenario/load.js';
import { planRun } from '../src/lab/scenario/plan.js';
import { protocol as crimp } from '../src/worlds/crimp/codec/protocol.js';
import { protocol as crp } from '../src/worlds/crp/codec/protocol.js';
import { protocol as binary } from '../src/worlds/rooms-binary/codec/protocol.js';
import { protocol as json } from '../src/worlds/rooms-json/codec/protocol.js';
import { protocol as text } from '../src/worlds/rooms-text/codec/protocol.js';
import { inTurns, report, timed } from './support/measure.js';
import { planOf } from './support/simulations.js';

const PROTOCOLS = { crimp, crp, 'rooms-text': text, 'rooms-binary': binary, 'rooms-json': json };
const ROUNDS = 3;
const SEEDS = 10;
const KEEPERS = 20;
/** The keepers have made their rooms by then, and the timing starts. */
const SETUP_MS = 130_000;

async function microsPerEvent(simulations) {
  const events = () => simulations.reduce((sum, { monitor }) => sum + monitor.events, 0);
  const before = events();
  const { ms, value } = await timed(() => simulations.map((simulation) => simulation.finish()));
  const broken = value.find(({ ok }) => !ok);
  if (broken) throw new Error(`${broken.scenario} broke ${broken.violations[0].invariant}`);
  return (1000 * ms) / (events() - before);
}

async function bundled(name) {
  const seeds = Array.from({ length: SEEDS }, (_, n) => planOf(name, {}, n + 1));
  return microsPerEvent((await Promise.all(seeds)).map((plan) => new Simulation(plan)));
}

/** Makes its sessions, and returns how to talk in the first of them. */
function* openSessions(host, config, { running, heard$, user }, count) {
  const { requests } = crpBehaviour(host, config, []).input;
  const invitation$ = heard$.pipe(filter(({ type }) => type === 'INVT'));
  running.receive(
    invitation$.pipe(map(({ source }) => batchOf(requests.respond(source, 'Accepted')))),
  );
  const next = `keeper${(Number(host.name.split('-')[1]) % KEEPERS) + 1}`;
  yield* [requests.account('REG'), requests.account('SIGN'), [], [], [], []];
  for (let n = 0; n < count; n++) yield requests.invite(next);
  return (text) => {
    const [first] = user.partners;
    return first ? requests.within(...first, 'TXT', text) : [];
  };
}

/** Enters the lobby and rooms of its own, and returns how to talk in the lobby. */
function* openRooms(host, config, { user }, count, protocol) {
  const { requests, name, lobby } = roomBehaviour(host, config, protocol, []).input;
  const own = Array.from({ length: count }, (_, n) => `${protocol.roomPrefix}${name}r${n}`);
  yield* requests.hello();
  for (const room of [lobby, ...own]) {
    for (const request of requests.create
      ? [requests.join, requests.create, requests.join]
      : [requests.join]) {
      if (!user.partners.has(room)) yield request(room);
    }
  }
  return (text) => requests.say(lobby, text);
}

/** Bots that each keep some rooms open, and later talk in the first of them. Nobody lists the rooms. */
function keeper(protocol, roomsEach) {
  function* script(host, config, client) {
    const open = protocol === crp ? openSessions : openRooms;
    const say = yield* open(host, config, client, roomsEach, protocol);
    while (host.clock.now() < SETUP_MS) yield [];
    for (let n = 0; n < config.settings.remarks; n++) yield say(`remark ${n}`);
  }
  return {
    start(host, config) {
      const input = { goodbye: () => [], meanPauseMs: config.settings.pause, random: host.random };
      const client = new ChatClient(host, config, protocol, input);
      const steps = script(host, config, client);
      const orderOf = ({ done, value }) => (done ? { type: 'leave' } : batchOf(value));
      client.running.receive(client.turn$.pipe(map(() => orderOf(steps.next()))));
    },
  };
}

async function amongRooms(world, roomsEach) {
  const worldModule = {
    ...(await loadWorld(world)),
    bots: { keeper: keeper(PROTOCOLS[world], roomsEach) },
  };
  const bots = [{ bot: 'keeper', count: KEEPERS }];
  const scenario = { world, bots, settings: { remarks: 40, pause: '1s' } };
  const simulation = new Simulation(
    planRun(await adoptScenario(world, scenario, '.', worldModule), 1),
  );
  while (simulation.nowMs < SETUP_MS && simulation.step());
  return microsPerEvent([simulation]);
}

for (const world of Object.keys(PROTOCOLS)) {
  const [psi, own, few, many] = await inTurns(
    ROUNDS,
    () => bundled('psi'),
    () => bundled(world),
    () => amongRooms(world, 1),
    () => amongRooms(world, 49),
  );
  report({
    what: `${world}, an event`,
    unit: 'µs',
    figure: own,
    baseline: psi,
    against: 'psi',
    atMost: 2,
  });
  report({
    what: `${world}, among ${49 * KEEPERS} rooms`,
    unit: 'µs',
    figure: many,
    baseline: few,
    against: `among ${KEEPERS}`,
    atMost: 1.25,
  });
}

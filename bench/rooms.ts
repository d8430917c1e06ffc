// The time for an event in each chat world: beside psi's, and as the server's rooms multiply.
import { lineOf } from '../src/bots/crp/behaviours.js';
import { enter, roomBot } from '../src/bots/engines/rooms/behaviours.js';
import { chatBot } from '../src/bots/engines/rooms/index.js';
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

/** Bots that each keep some rooms open, and later talk in the first of them. Nobody lists the rooms. */
function keeper(protocol, roomsEach) {
  function* connection({ host, config }, say) {
    while (host.clock.now() < SETUP_MS) yield [];
    for (let n = 0; n < config.settings.remarks; n++) yield say(`remark ${n}`);
  }
  if (protocol === crp) {
    return chatBot(crp, '', (cast) => {
      const { me, host } = cast;
      const line = lineOf(cast);
      const number = Number(host.name.split('-')[1]);
      function* routine() {
        yield* [line.account('REG'), line.account('SIGN'), [], [], [], []];
        for (let n = 0; n < roomsEach; n++) yield line.invite(`keeper${(number % KEEPERS) + 1}`);
        yield* connection(cast, (remark) =>
          me.rooms.size > 0 ? line.within(me.rooms.values().next().value, 'TXT', remark) : [],
        );
      }
      const react = (reply) => {
        line.follow(reply);
        if (reply.type === 'INVT') me.queue(line.respond(reply.source, 'Accepted'));
      };
      return { routine: routine(), react, goodbye: () => [] };
    });
  }
  return roomBot(protocol, '', (cast) => {
    const { me, requests, name, lobby } = cast;
    function* routine() {
      yield* enter(me, requests, lobby);
      for (let n = 0; n < roomsEach; n++)
        yield* enter(me, requests, `${protocol.roomPrefix}${name}r${n}`);
      yield* connection(cast, (remark) => requests.say(lobby, remark));
    }
    return { routine: routine() };
  });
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

import { ARROWS } from '../../engines/compass.js';
import type { Bars, Point, Scene, Span } from '../../scene.js';
import { cellKey, ORIGIN } from '../settings/terrain.js';
import { charted, FEATURES, FLOOR, mapOf, shieldBar, type Mark } from './drawing.js';
import type { Fight } from './fight.js';
import { inPlay, type Fighter } from './standings.js';

const MAX_BARS = 40;

export interface SceneOptions {
  readonly selected: string | undefined;
  readonly nowMs: number;
  /** How long a shot or a track stays on the map. */
  readonly flashMs: number;
  readonly winner: Fighter | undefined;
  /** Every robot is known, and not only those of some clients. */
  readonly isWhole: boolean;
}

export function sceneOf(
  fight: Fight,
  { selected, nowMs, flashMs, winner, isWhole }: SceneOptions,
): Scene {
  const { standings, world } = fight;
  const { all } = standings;
  const playing = all.filter(inPlay);
  const followed = standings.find(selected ?? '') ?? winner ?? playing[0];
  const focus = followed?.state.position ?? ORIGIN;
  // A blast hides its robot, so it is the briefer.
  const flashing = (covers: boolean): Mark[] =>
    fight.flashes
      .filter((flash) => flash.covers === covers && nowMs - flash.atMs < flashMs / (covers ? 2 : 1))
      .flatMap(({ marks }) => marks);
  const known = world && {
    bounds: world.bounds,
    background: FLOOR,
    terrain(cell: Point): Span | undefined {
      const feature = world.terrain.get(cellKey(cell));
      return feature && FEATURES[feature];
    },
  };
  const first = Math.max(0, (followed ? all.indexOf(followed) : 0) - (all.length > 12 ? 3 : 12));
  return [
    mapOf({
      title: winner
        ? `★ ${winner.name} won`
        : `${playing.length} ${isWhole ? '' : 'of ours '}in the fight`,
      ...(known ?? charted(fight.chart, focus)),
      focus,
      marks: [...all.flatMap(wreck), ...flashing(false), ...playing.map(robot), ...flashing(true)],
    }),
    { kind: 'bars', title: 'Shields and shots', bars: all.slice(first, first + MAX_BARS).map(bar) },
    { kind: 'conversation', title: 'News', lines: fight.lines },
  ];
}

/** Its initial and its heading. */
function robot({ name, colour, state }: Fighter): Mark {
  const initial = /[a-z\d]/i.exec(name)?.[0].toUpperCase() ?? '?';
  return { ...state.position, text: initial + ARROWS[state.direction], tone: colour };
}

function wreck({ out, state, colour }: Fighter): Mark | [] {
  return out?.how === 'shot' || out?.how === 'mined'
    ? { ...state.position, text: '×', tone: colour }
    : [];
}

function bar({ name, state, kit = state, colour, out }: Fighter): Bars['bars'][number] {
  const shown = shieldBar(name, state, kit, colour);
  return out ? { ...shown, value: 0, text: out.how.padEnd(6), tone: 'dim' } : shown;
}

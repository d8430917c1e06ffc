import type { Bars, Cell, Figure, Point, Scene } from '../../scene.js';
import { cellKey, ORIGIN } from '../settings/terrain.js';
import { burst, charted, FEATURES, FLOOR, mapOf, robot, shieldBar, wreck } from './drawing.js';
import type { Fight } from './fight.js';
import { inPlay, type Fighter } from './standings.js';

const MAX_BARS = 60;
/** A kill shows for as long as this many shots. */
const KILL_FLASHES = 3;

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
  const isRecent = (atMs = -Infinity, lastsMs = flashMs): boolean => nowMs - atMs < lastsMs;
  const isFresh = ({ out }: Fighter): boolean => isRecent(out?.atMs, KILL_FLASHES * flashMs);
  // A pit keeps nothing of the robot that fell into it.
  const wrecked = all.filter(
    (each) => each.kit && (isDestroyed(each) || (each.out?.how === 'fell' && isFresh(each))),
  );
  const wreckOf = (each: Fighter): Cell =>
    wreck(each.name, each.mark, each.state.position, isFresh(each));
  const kills = wrecked.filter(isFresh);
  const figures = [
    ...wrecked.filter((each) => !isFresh(each)).map(wreckOf),
    ...kills
      .filter(isDestroyed)
      .flatMap(({ state }) => burst(state.position))
      .filter((cell) => !world?.terrain.has(cellKey(cell))),
    ...fight.flashes.filter(({ atMs }) => isRecent(atMs)).flatMap(({ draw }) => draw()),
    ...kills.map(wreckOf),
    ...playing.map(({ name, mark, state, hitMs }) => robot(name, mark, state, isRecent(hitMs))),
  ];
  const known = world && {
    bounds: world.bounds,
    background: FLOOR,
    terrain(cell: Point): Figure | undefined {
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
      figures,
    }),
    { kind: 'bars', title: 'Shields and shots', bars: all.slice(first, first + MAX_BARS).map(bar) },
    { kind: 'conversation', title: 'News', lines: fight.lines },
  ];
}

function isDestroyed({ out }: Fighter): boolean {
  return out?.how === 'shot' || out?.how === 'mined' || out?.how === 'dead';
}

function bar({ name, state, kit = state, mark, out }: Fighter): Bars['bars'][number] {
  const shown = shieldBar(`${mark.text} ${name}`, state, kit, mark.tone);
  return out
    ? { ...shown, value: 0, text: (out.how === 'shot' ? 'killed' : out.how).padEnd(6), tone: 'dim' }
    : shown;
}

import type { Point } from '../../scene.js';
import type { Note } from '../notes.js';
import { Chart, keyOf } from './chart.js';
import { Dues } from './dues.js';
import type { HitRate } from './hit-rate.js';
import { MapModel } from './map.js';
import { GameModel, type PlayerModel } from './model.js';
import { Breach, type Vantage } from './vantage.js';

type Client = { readonly peer: string; readonly link: string };

/** A server's games: whoever connects joins the one under way, or starts the next. */
export class ServerModel {
  readonly dues: Dues;
  game: GameModel | undefined;
  private map: MapModel | undefined;
  private nextMap: MapModel | undefined;
  private readonly starts = new Map<string, Point>();

  constructor(
    readonly vantage: Vantage,
    readonly hitRate: HitRate,
  ) {
    this.dues = new Dues(vantage);
  }

  noted(note: Note): void {
    if (note.type === 'joined') return void this.starts.set(note.link, note.at);
    this.vantage.isOurs = true;
    this.nextMap = new MapModel(note.rows, note.goal);
    this.nextMap.check(this.vantage.settings);
  }

  admit(client: Client, goal: string, connections: number): PlayerModel {
    const { isOurs, settings } = this.vantage;
    if (isOurs && connections > settings.maxConnections) {
      throw new Breach('free-start', client, 'was let in, though the server was full');
    }
    if (!this.game?.living.length) {
      this.map = this.nextMap;
      this.game = new GameModel(this.vantage, this.dues, this.map?.goal ?? Number(goal));
    }
    const { game, map } = this;
    if (!/^\d+$/.test(goal) || Number(goal) !== game.goal) {
      throw new Breach('goal-first', client, `was given a goal of ${goal}`);
    }
    const at = this.starts.get(client.link);
    this.starts.delete(client.link);
    if (map && at) {
      if (this.freeStarts(map).some((cell) => keyOf(cell) === keyOf(at)))
        return game.join(client.peer, map.chart, at);
      throw new Breach('free-start', client, 'did not start on free floor from which it can win');
    }
    const player = game.join(client.peer, new Chart(), { x: 0, y: 0 });
    Object.assign(player.chart.at(player.at), { tiles: '.', mostGold: 0 });
    return player;
  }

  turnAway(client: Client, connections: number): void {
    const { game, map, vantage } = this;
    vantage.saw('a player is turned away');
    if (vantage.end === 'client' || connections > vantage.settings.maxConnections) return;
    const hasRoom = game?.living.length
      ? map && this.freeStarts(map).length > 0
      : map || connections === 1;
    if (hasRoom) throw new Breach('free-start', client, 'was turned away, though there was room');
  }

  private freeStarts({ starts, chart }: MapModel): Point[] {
    const taken = new Set(this.game?.living.map(({ at }) => keyOf(at)));
    return starts.filter((cell) => !taken.has(keyOf(cell)) && chart.at(cell).mostGold === 0);
  }
}

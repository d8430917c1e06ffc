import type { Random } from '../../../actors/random.js';
import { encodePng } from './png.js';

type Colour = readonly [red: number, green: number, blue: number];

const ZENITH: Colour = [150, 110, 95];
const HAZE: Colour = [235, 190, 140];
const SUN: Colour = [225, 240, 255];
/** From the farthest ridge to the ground at the rover's wheels. */
const SOILS: readonly Colour[] = [
  [190, 125, 90],
  [150, 75, 50],
  [200, 100, 50],
];
const ROCK: Colour = [80, 45, 35];
const ROCKS = 9;
/** Sensor noise, so that no two photos and no two stretches of one photo are alike. */
const GRAIN = 14;

/** A place and a radius, as shares of the picture's width and height. */
interface Disc {
  readonly x: number;
  readonly y: number;
  readonly radius: number;
}

/**
 * A seeded view of Mars, as a PNG file of about `bytes` bytes. It is not compressed, so each row
 * takes as long to arrive as any other.
 */
export function terrainPng(random: Random, bytes: number): Buffer {
  const height = Math.max(1, Math.round(Math.sqrt(bytes / 4)));
  const width = Math.ceil((height * 4) / 3);
  const disc = (top: number, bottom: number, radius: number): Disc => ({
    x: random.fraction(),
    y: top + (bottom - top) * random.fraction(),
    radius: radius * (1 + random.fraction()),
  });
  const sun = disc(0.08, 0.2, 0.03);
  const rocks = Array.from({ length: ROCKS }, () => disc(0.72, 1, 0.025));
  const ridges = SOILS.map((soil, n) => ({
    soil,
    crest: skyline(random, 0.38 + 0.15 * n, 0.3 / (n + 1)),
  }));
  const skies = Array.from({ length: height }, (_, row) => sky(row / height));
  const rgb = new Uint8ClampedArray(width * height * 3);
  for (let column = 0; column < width; column++) {
    const x = column / width;
    // A column is painted from back to front, a stretch at a time.
    const colours = skies.slice();
    const rowAt = (y: number): number => Math.max(0, Math.floor(y * height) + 1);
    const paint = ({ x: centre, y, radius }: Disc, colour: Colour): void => {
      const half = Math.sqrt(radius ** 2 - (centre - x) ** 2);
      if (half > 0) colours.fill(colour, rowAt(y - half), rowAt(y + half));
    };
    paint(sun, SUN);
    for (const { soil, crest } of ridges) colours.fill(soil, rowAt(crest(x)));
    for (const rock of rocks) paint(rock, ROCK);
    let at = 3 * column;
    for (const colour of colours) {
      const grain = random.fraction() * GRAIN;
      rgb[at] = colour[0] + grain;
      rgb[at + 1] = colour[1] + grain;
      rgb[at + 2] = colour[2] + grain;
      at += 3 * width;
    }
  }
  return encodePng(width, height, rgb);
}

/** A line of hills around `level`, through a few random heights. */
function skyline(random: Random, level: number, relief: number): (x: number) => number {
  const heights = Array.from({ length: 7 }, () => level + relief * (random.fraction() - 0.5));
  return (x) => {
    const place = x * (heights.length - 1);
    const [left = level, right = level] = heights.slice(Math.floor(place));
    const share = place % 1;
    return left + (right - left) * share * share * (3 - 2 * share);
  };
}

function sky(y: number): Colour {
  const mix = (channel: 0 | 1 | 2): number =>
    ZENITH[channel] + (HAZE[channel] - ZENITH[channel]) * 2 * y;
  return [mix(0), mix(1), mix(2)];
}

/** A meaning, or a number that gives each player a colour of its own. */
export type Tone = 'plain' | 'dim' | 'good' | 'bad' | 'warn' | 'info' | 'accent' | number;

/** Colour only adds: the text alone must tell things apart. Peers' text is escaped when drawn. */
export interface Span {
  readonly text: string;
  readonly tone?: Tone;
}

export interface Point {
  readonly x: number;
  readonly y: number;
}

/** What a cell is, so that a renderer with room can draw it better than its two characters do. */
export type Shape =
  /** Solid, and joined to its neighbours. */
  | 'wall'
  /** Not seen yet. */
  | 'fog'
  | 'pit'
  | 'mine'
  /** Something to pick up, drawn as its text. */
  | 'item'
  | 'goal'
  /** A cell that somebody has crossed. */
  | 'trail'
  /** A robot or a player. */
  | 'unit'
  /** What is left of a unit. */
  | 'wreck'
  /** A shot on its way across the cell, along its `heading`. */
  | 'beam'
  | 'blast';

/** What stands in a cell. Its `text` is all that is drawn where a cell has two columns. */
export interface Figure extends Span {
  readonly shape?: Shape;
  readonly heading?: 'up' | 'right' | 'down' | 'left';
  /** For a unit or a wreck: its own one or two characters, which the lists beside the map repeat. */
  readonly mark?: string;
  /** For a unit or a wreck: its name, by which it is followed from one scene to the next. */
  readonly name?: string;
  /** For a unit or a wreck: what has just happened to it. It stays visible. */
  readonly flash?: 'hit' | 'kill';
}

export interface Cell extends Point, Figure {}

/** A map. `x` runs right and `y` down from 0; a cell is at least two columns wide. */
export interface Grid {
  readonly kind: 'grid';
  readonly width: number;
  readonly height: number;
  readonly background: Figure;
  /** Later cells cover earlier ones. */
  readonly cells: readonly Cell[];
  /** What stays in view when the map is larger than the screen. */
  readonly focus?: Point;
  /** Its size changes from one scene to the next, so what is beside it should not go by its size. */
  readonly resizes?: boolean;
  /** Each text is a cell's characters, a space, and what they mean. */
  readonly legend?: readonly Figure[];
}

export interface Graph {
  readonly kind: 'graph';
  readonly nodes: readonly Span[];
  /** Between the `text`s of two nodes. */
  readonly edges: readonly { from: string; to: string; state: 'up' | 'down' | 'route' }[];
}

export interface Bars {
  readonly kind: 'bars';
  readonly bars: readonly {
    label: string;
    value: number;
    max: number;
    text?: string;
    tone?: Tone;
  }[];
}

export interface Table {
  readonly kind: 'table';
  readonly columns: readonly string[];
  readonly rows: readonly (readonly (string | number | Span)[])[];
}

/** The newest lines that fit are shown. */
export interface Conversation {
  readonly kind: 'conversation';
  readonly lines: readonly { from?: string; text: string; tone?: Tone }[];
}

export interface Text {
  readonly kind: 'text';
  readonly lines: readonly (readonly Span[])[];
}

export interface Picture {
  readonly kind: 'picture';
  readonly width: number;
  readonly height: number;
  /** Three bytes a pixel, row by row. It may stop short, while the rest is on its way. */
  readonly rgb: Uint8Array;
}

export type Panel = { readonly title?: string } & (
  Grid | Graph | Bars | Table | Conversation | Text | Picture
);

/** The first panel gets most of the room; the others go beside or below it, as far as they fit. */
export type Scene = readonly Panel[];

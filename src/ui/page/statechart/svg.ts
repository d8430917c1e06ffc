import type { Outline } from '../../../lab/outline.js';
import type { Point } from '../../../worlds/scene.js';
import { html, type Markup } from '../markup.js';
import type { Label } from './arrows.js';
import {
  HEAD_HEIGHT,
  layOut,
  LINE_HEIGHT,
  PADDING,
  sizeOf,
  type Box,
  type Edge,
  type Level,
} from './layout.js';

/** A layout's cost grows fast with its size. The bundled machines have a tenth of this. */
const MAX_PARTS = 600;

interface Drawing {
  readonly outline: Outline;
  readonly missed: ReadonlySet<number>;
}

/** States carry their index in `data-state`, and transitions theirs in `data-transition`. */
export function statechartOf(
  name: string,
  outline: Outline,
  missed: ReadonlySet<number> = new Set(),
): Markup {
  if (outline.states.length + outline.transitions.length > MAX_PARTS)
    return html`<p class="empty">
      ${name} has over ${MAX_PARTS} states and transitions, too many to draw.
    </p>`;
  const level = layOut(outline);
  const { width, height } = level;
  return html`<svg
    class="statechart"
    role="img"
    aria-label="Statechart of ${name}"
    viewBox="0 0 ${width} ${height}"
    style="--width: ${width}px; --height: ${height}px"
  >
    ${drawLevel(level, { outline, missed })}
  </svg>`;
}

function drawLevel({ boxes, edges }: Level, drawing: Drawing): Markup {
  return html`${edges.map((edge) => drawEdge(edge, drawing))}
  ${boxes.map((box) => drawBox(box, drawing))} ${edges.map((edge) => drawLabels(edge, drawing))}`;
}

function drawBox(box: Box & Point, drawing: Drawing): Markup {
  const { state, name, lines, level, x, y, width, height } = box;
  const { type, isInitial, parent = 0 } = drawing.outline.states[state] ?? {};
  const isRegion = drawing.outline.states[parent]?.type === 'parallel';
  const kind = state === 0 ? 'any' : isRegion ? 'region' : type;
  const top = HEAD_HEIGHT + lines.length * LINE_HEIGHT;
  return html`<g
    class="state ${kind}${level.boxes.length === 0 && ' leaf'}"
    data-state="${state}"
    transform="translate(${x} ${y})"
  >
    <rect width="${width}" height="${height}" rx="8" />
    ${type === 'final' && html`<rect x="3" y="3" width="${width - 6}" height="${height - 6}" rx="5" />`}
    <text class="name" x="${width / 2}" y="18">${isInitial && '● '}${name}</text>
    ${lines.map((line, n) => drawLabel(line, { x: PADDING, y: HEAD_HEIGHT + 8 + n * LINE_HEIGHT }, drawing))}
    <g transform="translate(${(width - level.width) / 2} ${top})">${drawLevel(level, drawing)}</g>
  </g>`;
}

function drawEdge({ points, transitions }: Edge, { missed }: Drawing): Markup {
  const [from, tip] = points.slice(-2);
  if (!from || !tip) return html``;
  const degrees = (Math.atan2(tip.y - from.y, tip.x - from.x) * 180) / Math.PI;
  const isMissed = transitions.every((transition) => missed.has(transition));
  return html`<g class="edge${isMissed && ' missed'}" data-transition="${transitions.join(' ')}">
    <path d="${curveThrough(points)}" />
    <polygon
      points="0,0 -8,-3.5 -8,3.5"
      transform="translate(${tip.x} ${tip.y}) rotate(${degrees})"
    />
  </g>`;
}

function drawLabels({ labels, at }: Edge, drawing: Drawing): Markup {
  if (labels.length === 0) return html``;
  const { width, height } = sizeOf(labels);
  const [x, y] = [at.x - width / 2, at.y - height / 2];
  return html`<rect
      class="backing"
      x="${x - 2}"
      y="${y}"
      width="${width + 4}"
      height="${height}"
      rx="3"
    />
    ${labels.map((label, n) => drawLabel(label, { x, y: y + 11 + n * LINE_HEIGHT }, drawing))}`;
}

function drawLabel({ transition, text }: Label, { x, y }: Point, { missed }: Drawing): Markup {
  return html`<text
    class="trigger${missed.has(transition) && ' missed'}"
    data-transition="${transition}"
    x="${x}"
    y="${y}"
    >${text}</text
  >`;
}

/** A polyline with its corners rounded. */
function curveThrough(points: readonly Point[]): string {
  const written = ({ x, y }: Point): string => `${x.toFixed(1)} ${y.toFixed(1)}`;
  const toward = (from: Point, to: Point): string => {
    const share = Math.min(0.5, 24 / Math.hypot(to.x - from.x, to.y - from.y));
    return written({ x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) });
  };
  const segments = points.map((point, n) => {
    const [before, after] = [points[n - 1], points[n + 1]];
    if (!before || !after) return `${before ? 'L' : 'M'}${written(point)}`;
    return `L${toward(point, before)}Q${written(point)} ${toward(point, after)}`;
  });
  return segments.join('');
}

import type { Playhead } from '../playhead.js';

/** Draws one kind of panel. It lives from frame to frame, so that it can animate. */
export interface PanelView<P> {
  readonly element: Element;
  show(panel: P): void;
}

export interface Viewer {
  readonly playhead: Playhead;
  /** Follows the member of this name, if there is one, or stops following it. */
  readonly select: (name: string) => void;
}

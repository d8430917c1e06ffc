// The package's own declarations import their files without extensions, which NodeNext cannot follow.
declare module '@dagrejs/dagre' {
  interface Size {
    width: number;
    height: number;
  }

  interface Point {
    x: number;
    y: number;
  }

  /** The getters give what `layout` has worked out. A point is the middle of a node or a label. */
  export class Graph {
    setGraph(
      options: { rankdir: 'TB' | 'LR' } & Record<
        'nodesep' | 'edgesep' | 'ranksep' | 'marginx' | 'marginy',
        number
      >,
    ): this;
    setNode(name: string, size: Size): this;
    setEdge(from: string, to: string, label: Size & { labelpos: 'l' | 'c' | 'r' }): this;
    hasNode(name: string): boolean;
    graph(): Size;
    node(name: string): Point;
    edge(from: string, to: string): Point & { points: Point[] };
  }

  export function layout(graph: Graph): void;
}

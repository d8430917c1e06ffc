/** How a robot's trip ended, as the robot saw it. */
export type TripResult =
  /** It delivered the secret and was logged out. */
  | 'home'
  /** It is faulty, and it got the answer that the fault calls for. */
  | 'refused'
  /** The connection ended or fell silent, as it may on a bad network. */
  | 'lost'
  /** It was wrecked, stranded or blown up, or heard something that it should not have. */
  | 'failed';

export interface TripEnd {
  readonly result: TripResult;
  readonly text: string;
}

export type Note =
  | ({ readonly type: 'trip' } & TripEnd)
  /** The server keeps to its settings and to the choices on the world's page, beyond the spec. */
  | { readonly type: 'promise' };

import { concatMap, count, from, last, map, of, Subject, takeWhile, type Observable } from 'rxjs';
import type { Answer } from '../../../worlds/engines/console/commands.js';
import { linesOf, MAX_FILE_BYTES, type File } from '../../../worlds/rooms-text/codec/files.js';
import { command, type Message } from '../../../worlds/rooms-text/codec/index.js';
import { ROOMS } from '../../../worlds/rooms-text/codec/replies.js';
import type { Settings } from '../../../worlds/rooms-text/settings.js';
import type { PersonClient } from '../../engines/rooms/client/person.js';

const WINDOW_LINES = 64;
const MAX_WAITING = 16;

/**
 * The files that a person sends, one at a time. `FILE` has no answer unless it fails, so each window
 * of lines is followed by a `LIST`, whose answer says that the server has passed them on.
 */
export class Uploads {
  private readonly upload$ = new Subject<{ user: string; file: File }>();
  private waiting = 0;

  constructor(private readonly person: PersonClient<Settings, Message>) {
    const { host, screen, filters } = person;
    filters.push((event) => this.waiting > 0 && event.type === 'listed' && !event.room);
    const end$ = this.upload$.pipe(
      concatMap(({ user, file }) => {
        const label = `${file.name} to ${user}`;
        return this.upload(user, file, label).pipe(map((isWhole) => ({ label, isWhole })));
      }),
    );
    host.subscribe(end$, ({ label, isWhole }) => {
      this.waiting--;
      screen.transfers.end(label);
      screen.write(`${isWhole ? 'sent' : 'could not send'} ${label}`, isWhole ? 'good' : 'bad');
    });
  }

  add(user: string, file: File): Answer {
    const { length } = file.bytes;
    if (length === 0 || length > MAX_FILE_BYTES)
      return `not sent: ${file.name} has ${length} bytes, and a file here has 1 to ${MAX_FILE_BYTES}`;
    if (this.waiting >= MAX_WAITING) return `not sent: ${MAX_WAITING} files are still waiting`;
    this.waiting++;
    this.upload$.next({ user, file });
  }

  /** Gives whether the server took all of the file. */
  private upload(user: string, file: File, label: string): Observable<boolean> {
    const [lines, { length }] = [linesOf(user, file), file.bytes];
    // The first line goes alone, so that a wrong name earns one error.
    const starts = [...lines.keys()].filter((at) => at === 0 || at % WINDOW_LINES === 1);
    return from(starts).pipe(
      concatMap((start, n) => {
        const doneBytes = Math.floor((length * start) / lines.length);
        this.person.screen.transfers.update(label, doneBytes, length);
        return this.pass(user, lines.slice(start, starts[n + 1]));
      }),
      takeWhile(Boolean, true),
      last(),
    );
  }

  private pass(user: string, lines: readonly Message[]): Observable<boolean> {
    const { person } = this;
    if (person.send([...lines, command('LIST')])) return of(false);
    return person.heard$.pipe(
      takeWhile(({ text }) => !text.startsWith(ROOMS.trimEnd())),
      count(({ text }) => text.startsWith('Error') && text.includes(user)),
      map((errors) => errors === 0),
    );
  }
}

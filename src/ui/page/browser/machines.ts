import type { ActorData, RunData } from '../data.js';
import { actorsOf, configurationAt, keyOf, usualMember } from './actors.js';
import { button, card, element, whenChanged } from './dom.js';
import type { Playhead } from './playhead.js';
import { captionOf, chartsIn, light, reveal } from './statechart.js';
import type { Zoom } from './zoom.js';

/** A server with more machines than this lists only those that are running. */
const MAX_TABS = 24;

/** A tab for each of the selected member's machines, and the statechart of one of them. */
export function machinesOf(data: RunData, playhead: Playhead, zoom: Zoom): HTMLElement {
  const charts = chartsIn(document);
  const usual = usualMember(data);
  const scope = element('small');
  const tabs = element('div', { class: 'tabs scrolls' });
  const { frame } = zoom;
  const caption = element('p', { class: 'detail' });
  const excuse = data.isRecording
    ? 'This is a recording, so it has no live machines.'
    : 'The page holds no state machine of this member.';
  let own: readonly ActorData[] = [];
  const [chooseMember, showTabs, showChart, showState] = [
    whenChanged(),
    whenChanged(),
    whenChanged(),
    whenChanged(),
  ];

  const isRunning = (actor: ActorData): boolean => {
    const configuration = configurationAt(data, actor, playhead.nowMs);
    return configuration !== undefined && !configuration.hasEnded;
  };
  const tabOf = (actor: ActorData, member: string | undefined, isShown: boolean): HTMLElement =>
    button(
      { 'aria-pressed': String(isShown) },
      () => {
        playhead.select(playhead.actor, keyOf(actor));
        tabs.querySelector<HTMLElement>('[aria-pressed="true"]')?.focus();
      },
      actor.host === member
        ? actor.name
        : `${actor.name.replace(/ for \S+$/, '')} at ${actor.host}`,
    );

  playhead.watch(() => {
    const member = playhead.actor ?? usual;
    chooseMember([member], () => {
      own = actorsOf(data, member);
      scope.textContent = member === undefined ? '' : `of ${member}`;
    });
    const listed = own.length > MAX_TABS ? own.filter(isRunning).slice(0, MAX_TABS) : own;
    const shown = own.find((actor) => keyOf(actor) === playhead.machine) ?? listed[0] ?? own[0];
    const configuration = shown && configurationAt(data, shown, playhead.nowMs);
    showTabs([member, shown, ...listed], () =>
      tabs.replaceChildren(...listed.map((actor) => tabOf(actor, member, actor === shown))),
    );
    showChart([shown], () =>
      zoom.show(charts[shown?.chart ?? -1] ?? element('p', { class: 'empty' }, excuse)),
    );
    showState([shown, configuration], () => {
      light(frame, configuration);
      caption.replaceChildren(
        ...(configuration
          ? captionOf(frame, configuration)
          : [shown ? 'It has not started yet.' : '']),
      );
      reveal(frame);
    });
  });
  const heading = element('header', {}, element('h2', {}, 'Statechart ', scope), zoom.buttons);
  return card('machines', heading, tabs, frame, caption);
}

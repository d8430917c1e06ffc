import type { ActorData, Configuration, RunData } from '../data.js';
import { seconds } from '../words.js';
import { button, card, element, onChange } from './dom.js';
import type { Playhead } from './playhead.js';
import { lastAt } from './search.js';
import { chartsIn, light, reveal } from './statechart.js';

const MAX_TABS = 24;

/** The selected member's machines, with the sessions that serve it, and the statechart of one of them. */
export function machinesOf(data: RunData, playhead: Playhead): HTMLElement {
  const charts = chartsIn(document);
  const scope = element('small');
  const tabs = element('div', { class: 'tabs scrolls' });
  const frame = element('div', { class: 'chart scrolls', tabindex: 0 });
  const detail = element('p', { class: 'detail' });
  const hasMachine = ({ name }: { name: string }): boolean =>
    data.actors.some(({ host }) => host === name);
  const usual =
    data.members.find((member) => member.isBot && hasMachine(member)) ??
    data.members.find(hasMachine);
  const changeAt = ({ times }: ActorData): number => lastAt(times, playhead.nowMs, (atMs) => atMs);
  const configurationOf = (actor: ActorData): Configuration | undefined =>
    data.configurations[actor.changes[changeAt(actor)] ?? -1];

  let own: ActorData[] = [];
  const choose = onChange((member: string | undefined) => {
    // The member's own come first, and of those the one that does the most.
    own = data.actors
      .filter(({ host, client }) => host === member || client === member)
      .sort(
        (a, b) =>
          Number(b.host === member) - Number(a.host === member) ||
          new Set(b.changes).size - new Set(a.changes).size,
      );
    scope.textContent = member === undefined ? '' : `of ${member}`;
  });
  const showChart = onChange((actor: ActorData | undefined) =>
    frame.replaceChildren(
      charts[actor?.chart ?? -1] ?? element('p', { class: 'empty' }, excuseOf(data)),
    ),
  );
  const showState = onChange((_key: string) => {
    const configuration = shown && configurationOf(shown);
    const { state, trigger } = light(frame, configuration);
    const since = seconds(shown?.times[changeAt(shown)] ?? 0);
    detail.replaceChildren(
      ...(configuration
        ? [
            configuration.hasEnded ? 'Ended in ' : 'In ',
            element('b', {}, state),
            `, ${trigger ? `by ${trigger}` : 'from its start'} at ${since} s`,
          ]
        : [shown ? 'It has not started yet.' : '']),
    );
    reveal(frame);
  });
  let shown: ActorData | undefined;
  let listed: ActorData[] = [];
  const showTabs = onChange((_key: string) => {
    const hadFocus = tabs.contains(document.activeElement);
    const tabOf = (actor: ActorData): HTMLElement =>
      button(
        { 'aria-pressed': String(actor === shown) },
        () => playhead.select(playhead.actor, keyOf(actor)),
        labelOf(actor, playhead.actor ?? usual?.name),
      );
    tabs.replaceChildren(...listed.map(tabOf));
    if (hadFocus) tabs.querySelector<HTMLElement>('[aria-pressed="true"]')?.focus();
  });

  new ResizeObserver(() => reveal(frame)).observe(frame);
  playhead.watch(() => {
    choose(playhead.actor ?? usual?.name);
    const running = own.filter(
      (actor) => configurationOf(actor) && !configurationOf(actor)?.hasEnded,
    );
    shown =
      own.find((actor) => keyOf(actor) === playhead.machine) ??
      (own.length > MAX_TABS ? running[0] : undefined) ??
      own[0];
    listed =
      own.length > MAX_TABS
        ? [...new Set([...(shown ? [shown] : []), ...running])].slice(0, MAX_TABS)
        : own;
    showChart(shown);
    showTabs([playhead.actor, shown && keyOf(shown), ...listed.map(keyOf)].join('\n'));
    showState(shown ? `${keyOf(shown)} ${shown.chart} ${changeAt(shown)}` : '');
  });
  return card('machines', element('h2', {}, 'Statechart ', scope), tabs, frame, detail);
}

function keyOf({ host, name }: ActorData): string {
  return `${host}/${name}`;
}

function labelOf({ host, name }: ActorData, member: string | undefined): string {
  return host === member ? name : `${name.replace(/ for \S+$/, '')} at ${host}`;
}

function excuseOf({ isRecording }: RunData): string {
  return isRecording
    ? 'This is a recording, so it has no live machines.'
    : 'The page holds no state machine of this member.';
}

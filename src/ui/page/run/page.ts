import type { Violation } from '../../../lab/run/monitor.js';
import { documentOf, noticesOf, type Heading } from '../document.js';
import { html } from '../markup.js';
import { statechartOf } from '../statechart/svg.js';
import { counted, seconds } from '../words.js';
import type { RunRecorder } from './recorder.js';
import { violationsOf } from './violations.js';

const MAX_LOSSES = 5;
const MAX_SUMMARY_LINES = 20;

export interface RunFacts {
  readonly kind: string;
  readonly command: string;
  readonly notices?: readonly string[];
  /** For a recording of one side, whose monitor checks nothing. */
  readonly violations?: readonly Violation[];
}

/** What needs no playhead is written here, and the script adds the player. */
export function runPage(recorder: RunRecorder, facts: RunFacts): string {
  const { plan, monitor, isReal } = recorder.source;
  const { kind, command, notices = [] } = facts;
  const { data, omissions } = recorder.finish();
  const { virtualMs, events, digest, warnings } = monitor.result();
  const violations = facts.violations ?? monitor.violations;
  const summary = monitor.reporter.summary().slice(0, MAX_SUMMARY_LINES);
  const charts = recorder.actors?.charts ?? [];
  return documentOf({
    kind,
    title: plan.name,
    facts: [
      `seed ${plan.seed}`,
      isReal ? 'real sockets' : `${plan.netName} network`,
      `${seconds(virtualMs)} s`,
      ...(monitor.isChecking ? [counted(events, 'event'), `digest ${digest}`] : []),
    ],
    verdict: verdictOf(violations, monitor.isChecking),
    command,
    secrets: recorder.secrets,
    data,
    body: [
      html`<p class="summary">${summary.map((line) => html`<span>${line}</span> `)}</p>`,
      noticesOf([...notices, ...omissions, ...warnings, ...monitor.losses.slice(0, MAX_LOSSES)]),
      violationsOf(recorder, violations),
      html`<div id="player"><noscript>Playing the run needs JavaScript.</noscript></div>`,
      charts.map(({ name, outline }) => html`<template>${statechartOf(name, outline)}</template>`),
    ],
  });
}

function verdictOf(violations: readonly Violation[], isWhole: boolean): Heading['verdict'] {
  if (violations.length > 0) return { text: counted(violations.length, 'violation'), tone: 'bad' };
  return { text: isWhole ? 'Every invariant held' : 'No violation was seen', tone: 'good' };
}

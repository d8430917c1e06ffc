const show = (value) =>
  value >= 100 ? Math.round(value).toLocaleString('en') : value.toPrecision(3);

/** Prints a figure beside its baseline from the same run. The target is on their ratio. */
export function report({ what, unit, figure, baseline, against, atMost, atLeast }) {
  const ratio = baseline === undefined ? figure : figure / baseline;
  const met = ratio <= (atMost ?? Infinity) && ratio >= (atLeast ?? 0);
  const bound = atMost === undefined ? `at least ${atLeast}` : `at most ${atMost}`;
  const target =
    (atMost ?? atLeast) === undefined ? '' : ` (target ${bound}: ${met ? 'met' : 'MISSED'})`;
  const beside =
    baseline === undefined ? '' : `; ${against}: ${show(baseline)} ${unit}; ratio ${show(ratio)}`;
  console.log(`  ${what}: ${show(figure)} ${unit}${beside}${target}`);
}

export function median(values) {
  return [...values].sort((a, b) => a - b)[values.length >> 1];
}

/** The wall time of some work, and what it returned. */
export async function timed(work) {
  globalThis.gc();
  const start = performance.now();
  const value = await work();
  return { ms: performance.now() - start, value };
}

/** The median of each measure over some rounds. They take turns, so that all meet the same noise. */
export async function inTurns(rounds, ...measures) {
  const samples = measures.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, measure] of measures.entries()) samples[index].push(await measure());
  }
  return samples.map(median);
}

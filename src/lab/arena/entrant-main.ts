// The process that plays for a module with a top-level `await`. See module.ts.

import { createInterface } from 'node:readline';
import * as z from 'zod';
import { Random } from '../../actors/random.js';
import { textOfThrown } from '../../actors/thrown.js';
import type { Decide } from '../../bots/world-module.js';
import { bundleOf, evaluate, guarded, strategyIn } from './module.js';

const question = z.object({ mind: z.int(), seed: z.int(), observation: z.json() });
const [, , path = ''] = process.argv;

try {
  const { exports, evaluated } = evaluate(await bundleOf(path), (text) =>
    process.stderr.write(text),
  );
  await evaluated;
  const strategy = guarded(strategyIn(path, exports));
  const minds = new Map<number, Decide>();
  for await (const line of createInterface(process.stdin)) {
    const { mind, seed, observation } = question.parse(JSON.parse(line));
    const decide = minds.get(mind) ?? strategy(new Random(seed));
    minds.set(mind, decide);
    process.stdout.write(`${JSON.stringify(decide(observation) ?? null)}\n`);
  }
} catch (error) {
  console.error(textOfThrown(error));
  process.exit(1);
}

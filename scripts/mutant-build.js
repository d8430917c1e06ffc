// Stryker runs this in its copy of the project, once the mutants are in the source.
import { bundle } from './run.js';

await bundle('scripts/mutant.ts');

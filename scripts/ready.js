// Installs and builds whatever is missing or stale, so that `npm start` works in a fresh clone.
import { execSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
// All of it goes to stderr: stdout is for the command's own result.
const run = (command) => execSync(command, { stdio: ['ignore', 2, 2] });

if (changed('node_modules/.package-lock.json') === 0) run('npm ci --include=dev --ignore-scripts');

const sources = readdirSync('src', { recursive: true }).map((file) => join('src', file));
const built = changed('dist/botworlds.js');
if ([...sources, 'package.json'].some((path) => changed(path) > built))
  run('node scripts/build.js');

// The command's first file. It runs one script that holds XState, RxJS and zod, and starts twice as
// fast as modules do. A user's world must share those with the lab, so it gets the library's build.

// An `import` of these would make Node load all that they export lazily.
const { existsSync, readFileSync, writeFileSync } = process.getBuiltinModule('node:fs');
const { createRequire } = process.getBuiltinModule('node:module');
const { fileURLToPath } = process.getBuiltinModule('node:url');
const { Script } = process.getBuiltinModule('node:vm');

const builtFile = (name: string): URL => new URL(name, import.meta.url);

function runScript(): void {
  const [url, cache] = [builtFile('command/main.cjs'), builtFile('command/main.cache')];
  // Another version of V8 refuses the cache, and compiles the script as usual.
  const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
  const script = new Script(readFileSync(url, 'utf8'), {
    filename: fileURLToPath(url),
    cachedData,
  });
  if (process.env.BOTWORLDS_BUILD_CACHE)
    process.on('exit', () => writeFileSync(cache, script.createCachedData()));
  // The build wraps the script in a function, since V8 cannot `import()` from code that it has cached.
  const main: unknown = script.runInThisContext();
  const importModule = (name: string): Promise<unknown> => import(name);
  if (typeof main === 'function') main.call(undefined, createRequire(url), url.href, importModule);
}

if (process.argv.some((word) => /^--world(=|$)/.test(word)))
  await import(builtFile('library/main.js').href);
else runScript();

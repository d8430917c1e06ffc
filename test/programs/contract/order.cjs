const seen = [];
const record = (what) => () => seen.push(what);
const everything = (where) => {
  Promise.resolve().then(record(`${where} promise`));
  process.nextTick(record(`${where} tick`));
  queueMicrotask(record(`${where} microtask`));
};

everything('main');
setTimeout(() => {
  setTimeout(record('inner timer'), 5);
  setImmediate(() => everything('immediate'));
  setImmediate(record('second immediate'));
  clearImmediate(setImmediate(record('cleared')));
  everything('timer');
}, 1);
clearTimeout(+setTimeout(record('cleared by number'), 1));
setTimeout(record('never'), 60_000).unref();
let rounds = 0;
const interval = setInterval(() => ++rounds === 3 && clearInterval(interval), 20);
process.once('beforeExit', () => setTimeout(() => (process.exitCode = 0), 1));
process.on('exit', () => console.log(seen.join(', '), rounds, require.main === module, __filename));

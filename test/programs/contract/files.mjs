import fs from 'node:fs';
import { open, readdir, readFile } from 'node:fs/promises';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { createGunzip, createGzip, gzip, gunzipSync } from 'node:zlib';
import { record } from './record.mjs';

const attempt = (work) => {
  try {
    record('sync', JSON.stringify(work()));
  } catch ({ message }) {
    record('sync', message);
  }
};
attempt(() => fs.readFileSync('missing'));
attempt(() => fs.writeFileSync('no/such', ''));
fs.mkdirSync('data/deep', { recursive: true });
attempt(() => fs.mkdirSync('data'));
fs.writeFileSync('data/a', 'hello');
fs.appendFileSync('./data/a', ' world');
attempt(() => fs.writeFileSync('data/a', '', { flag: 'wx' }));
const fd = fs.openSync('data/a', 'r+');
fs.writeSync(fd, 'J', 0);
fs.renameSync('data/a', 'data/b');
fs.ftruncateSync(fd, 8);
fs.closeSync(fd);
attempt(() => [
  fs.existsSync('data/a'),
  fs.statSync('data/b').size,
  fs.statSync('data').isDirectory(),
]);
attempt(() => fs.rmdirSync('data'));

const handle = await open('data/b', 'a+');
await handle.write('!');
await handle.sync();
const { bytesRead, buffer } = await handle.read(Buffer.alloc(4), 0, 4, 5);
await handle.close();
record('async', `${bytesRead} ${buffer} ${await promisify(fs.readFile)('data/b', 'utf8')}`);
await pipeline(fs.createReadStream('data/b'), createGzip(), fs.createWriteStream('data/c'));
record('async', await text(fs.createReadStream('data/c').pipe(createGunzip())));
record('async', `${gunzipSync(await promisify(gzip)('zipped'))} ${await readdir('data')}`);
record('async', (await readFile(new URL('record.mjs', import.meta.url), 'utf8')).slice(0, 20));
fs.rm('data', { recursive: true }, (error) => record('async', `${error} ${fs.readdirSync('.')}`));

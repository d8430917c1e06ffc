// A key-value store, one command a line. With `client.ts`, from this folder:
//   botworlds sweep raw --server './server.ts {port}' --client './client.ts {host} {port}' --net lossy
// Add --buggy to the server's arguments to see a failure.
import { createServer } from 'node:net';

const BUGGY = process.argv.includes('--buggy');
const values = new Map<string, string>();

function answer(line: string): string {
  const [verb, key = '', value] = line.split(' ');
  if (verb === 'GET') return values.get(key) ?? 'NONE';
  if (verb !== 'SET' || value === undefined) return 'ERROR';
  values.set(key, value);
  return 'OK';
}

createServer((socket) => {
  let held = '';
  socket.setEncoding('utf8').on('data', (text: string) => {
    const lines = (held + text).split('\n');
    const rest = lines.pop() ?? '';
    // The bug: the start of a line is lost when its end comes in a later read.
    held = BUGGY ? '' : rest;
    for (const line of lines) socket.write(`${answer(line)}\n`);
  });
  socket.on('error', ({ message }) => console.log(`lost a client: ${message}`));
}).listen(Number(process.argv[2]), 'localhost');

import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { mermaidText } from '../../src/lab/export/mermaid.js';
import { toPcap } from '../../src/lab/export/pcap.js';
import { toSequenceDiagram } from '../../src/lab/export/sequence.js';
import { loadScenario } from '../../src/lab/scenario/load.js';
import { Playback } from '../../src/lab/trace/playback.js';
import { Trace } from '../../src/lab/trace/reader.js';
import { scratch } from '../support/processes.js';

const FIXTURE = 'test/fixtures/format-1.jsonl';
const hasTshark = !spawnSync('tshark', ['-v']).error;

test('a scenario and a trace of format 1 open whole', async () => {
  expect((await loadScenario('test/fixtures/format-1.yaml')).scenario.faults).toHaveLength(7);
  const { steps, truncated, monitor } = Playback.through(await Trace.open(FIXTURE));
  expect({ steps, truncated }).toEqual({
    steps: readFileSync(FIXTURE, 'utf8').trim().split('\n').length - 2,
    truncated: false,
  });
  expect(monitor.result()).toMatchObject({
    ok: true,
    outcome: { robots: 4, home: 2, refused: 1, lost: 1 },
  });
});

test.runIf(hasTshark)('tshark reassembles the bytes that the trace holds', async () => {
  const trace = await Trace.open(FIXTURE);
  const path = join(scratch(), 'run.pcap');
  writeFileSync(path, Buffer.concat([...toPcap(trace)]));
  const options = [
    '-o',
    'tcp.check_checksum:TRUE',
    '-o',
    'ip.check_checksum:TRUE',
    '-z',
    'expert,error',
  ];
  const output = execFileSync('tshark', ['-r', path, '-q', ...options, '-z', 'follow,tcp,raw,0'], {
    encoding: 'utf8',
    stdio: 'pipe',
  });
  const entries = [...trace.entries()];
  const { link } = entries.find(({ type }) => type === 'open');
  const sent = (byServer) =>
    entries
      .filter(
        (entry) =>
          entry.type === 'sent' && entry.link === link && (entry.host === 'server') === byServer,
      )
      .map(({ bytes }) => bytes.toString('hex'));
  expect(output.match(/^[\da-f]+$/gm)).toEqual(sent(false));
  expect(output.match(/(?<=^\t)[\da-f]+$/gm)).toEqual(sent(true));
  expect(output).not.toContain('Errors');
});

test('a sequence diagram of one host', async () => {
  expect(
    toSequenceDiagram(await Trace.open(FIXTURE), 'liar')
      .split('\n')
      .slice(0, 5),
  ).toEqual([
    'sequenceDiagram',
    '  participant P1 as liar',
    '  participant P2 as server',
    '  P1->>P2: 0.010 liar',
    '  P2->>P1: 0.016 107 KEY REQUEST',
  ]);
  expect(mermaidText('a;b\n%%<i>')).toBe('a#59;b#92;n#37;#37;#60;i#62;');
});

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { dataIn, overflowOf, paged, PHONE, texts, withBrowser } from '../../support/browser.js';
import { botworlds, listening, scratch } from '../../support/processes.js';
import { written } from '../../support/programs.js';

const open = withBrowser();
const TEXT = '</script><img src=x onerror=alert(1)><!-- \\x1b[31m"\\u{202e}';
const LAMPS = ['lamps', '--world', 'test/ui/page/world.mjs'];

/** The colour in the middle of a cell of the lamps' map, or a little to its left. */
function colourAt(page, x, y) {
  return page.evaluate(
    async ([x, y]) => {
      await new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)));
      const canvas = document.querySelector('.main .fills canvas');
      const cell = Math.min(64, Math.floor(canvas.width / 8));
      const at = [canvas.width / 2 + (x - 3.8) * cell, canvas.height / 2 + (y - 0.5) * cell];
      return [
        ...canvas
          .getContext('2d')
          .getImageData(...at, 1, 1)
          .data.slice(0, 3),
      ];
    },
    [x, y],
  );
}

describe("a user's world", () => {
  let path;
  beforeAll(async () => ({ path } = await paged(['sim', ...LAMPS])) && undefined, 120_000);

  test('markup and escape codes stay text, in every panel and list', async () => {
    const page = await open(path, '#t=1.02&actor=lamp-1');
    const places = [
      '.summary',
      '.violations summary',
      '.cause',
      '.legend',
      '.node',
      '.bar-list',
      '.table figcaption',
      'th',
      'td',
      '.said',
      '.lines',
      '.events',
      '.step',
      '.sequence .detail',
    ];
    for (const place of places) expect((await texts(page, place)).join(), place).toContain(TEXT);
    expect(await texts(page, '.statechart .name')).toEqual(['● off', '<i>on', 'broken']);
    expect(await page.locator('img, [onclick]').count()).toBe(0);
    expect(readFileSync(path, 'utf8')).not.toMatch(/[\x1b\u202e]/);
  });

  test('it opens at its violation, with the cause', async () => {
    const page = await open(path);
    await page.waitForURL(/#t=5.02&actor=lamp-2$/);
    expect(await texts(page, '.verdict, .clock')).toEqual(['✗ 1 violation', '5.020 s']);
    expect((await texts(page, '.cause li')).at(-1)).toBe(`5.020 lamp-2 → server ${TEXT}`);
    await page.locator('.cause a', { hasText: '2.020' }).click();
    await page.locator('.clock', { hasText: '2.020 s' }).waitFor();
  });

  test('the scene and the statechart change at the very moment of an event', async () => {
    const page = await open(path, '#t=2.019');
    const shown = () => texts(page, '.main figcaption, .machines .detail');
    expect(await shown()).toEqual(['1 seen by all', 'In <i>on, by after 1000']);
    await page.keyboard.press('n');
    expect(await shown()).toEqual(['2 seen by all', 'In off, by after 1000']);
    expect(await page.locator('.edge.taken').count()).toBe(1);
  });

  test('keys do everything', async () => {
    const page = await open(path, '#t=0');
    const after = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
      return (await texts(page, '.clock, .sequence h2 small')).join(' ');
    };
    expect(await after('n', 'n', 'n', 'p')).toBe('of everybody 2.020 s');
    expect(await after('ArrowRight', 'ArrowRight', 'ArrowLeft')).toBe('of everybody 2.150 s');
    expect(await after('a', 'a', '.', '.', ',')).toBe('of lamp-1 3.020 s');
    expect(await after('v', 'Escape')).toBe('of everybody 5.020 s');
    expect(await after('End', 'A')).toBe('of lamp-2 6.500 s');
    await after('Home', '-', '-', '+', ' ');
    expect(await page.inputValue('[aria-label=Speed]')).toBe('0.5×');
    expect(await page.getAttribute('.play', 'aria-label')).toBe('Pause');
    await after(' ', '?');
    expect(await page.isVisible('dialog')).toBe(true);
  });

  test('the story, the marks and the scrubber go to their moments', async () => {
    const page = await open(path, '#t=0');
    await page.locator('.events button').nth(2).click();
    expect(await texts(page, '.events [aria-current] time, .clock')).toEqual(['3.020', '3.020 s']);
    await page.locator('.marks .violation').click();
    expect(await texts(page, '.clock')).toEqual(['5.020 s']);
    await page.fill('[aria-label=Time]', '4200');
    await page.waitForURL(/#t=4.2$/);
  });

  test('a link that makes no sense opens the run all the same', async () => {
    const page = await open(path, '#t=99999&actor=%3Cnobody&machine=%');
    expect(await texts(page, '.main figcaption, .clock')).toEqual(['6 seen by all', '6.500 s']);
  });

  test('the map is drawn in the colours of the scheme, with or without shapes', async () => {
    const page = await open(path, '#t=3.5');
    expect(await colourAt(page, 3, 1)).toEqual([23, 128, 61]);
    expect(await colourAt(page, 5, 1)).toEqual([238, 241, 246]);
    const [red, green] = await colourAt(page, 0, 0);
    expect(red - green).toBeGreaterThan(100);
    await page.emulateMedia({ colorScheme: 'dark' });
    await expect.poll(() => colourAt(page, 3, 1), { timeout: 30_000 }).toEqual([86, 209, 133]);
  });

  test('a click on a unit follows it', async () => {
    const page = await open(path, '#t=4.5');
    const canvas = page.locator('.main .fills canvas');
    await colourAt(page, 0, 0);
    const { width, height } = await canvas.boundingBox();
    await canvas.click({ position: { x: width / 2 + 20, y: height / 2 + 20 } });
    expect(await texts(page, '.main figcaption')).toEqual(['4 seen by lamp-1']);
  });

  test('it fits a phone', async () => {
    expect(await overflowOf(await open(path, '#t=3', PHONE))).toBe(0);
  });

  test('the policy refuses any request', async () => {
    const page = await open(path, '#t=0');
    expect(await page.getAttribute('[http-equiv=Content-Security-Policy]', 'content')).toMatch(
      /^default-src 'none'; style-src 'unsafe-inline'; img-src data:; .* script-src 'sha256-[^']+'$/,
    );
  });
});

describe('statecharts', () => {
  const LAPTOP = { viewport: { width: 1280, height: 850 } };
  const isWhole = (page) =>
    page
      .locator('.chart')
      .evaluate(
        (frame) =>
          frame.scrollWidth <= frame.clientWidth && frame.scrollHeight <= frame.clientHeight,
      );

  test.each(['robot-world', 'psi', 'labyrinth'])(
    'in %s the four parts and each whole chart fit a laptop',
    async (world) => {
      const page = await open((await paged(['sim', world])).path, '#t=1', LAPTOP);
      const controls = await page.locator('.controls').boundingBox();
      expect(controls.y + controls.height).toBeLessThanOrEqual(850);
      for (const part of ['.stage', '.story', '.sequence', '.machines']) {
        const { y, height } = await page.locator(part).boundingBox();
        expect(height, part).toBeGreaterThan(250);
        expect(y + height, part).toBeLessThan(controls.y);
      }
      for (const tab of await page.locator('.tabs button').all()) {
        await tab.click();
        expect(await isWhole(page), await tab.textContent()).toBe(true);
      }
    },
  );

  test('keys and buttons zoom, fit and enlarge a chart', async () => {
    const { path } = await paged(['sim', 'psi']);
    const page = await open(path, '#t=1', LAPTOP);
    const widthAfter = async (key) => {
      await page.keyboard.press(key);
      return (await page.locator('.statechart').boundingBox()).width;
    };
    const fitted = await widthAfter('f');
    expect((await widthAfter('z')) / fitted).toBeCloseTo(1.25);
    expect(await isWhole(page)).toBe(false);
    expect((await widthAfter('Z')) / fitted).toBeCloseTo(1);
    expect(await widthAfter('e')).toBeGreaterThan(1.1 * fitted);
    expect([await isWhole(page), await page.isVisible('.stage')]).toEqual([true, false]);
    expect(await widthAfter('e')).toBe(fitted);

    const phone = await open(path, '#t=1', PHONE);
    expect(await isWhole(phone)).toBe(false);
    await phone.getByRole('button', { name: 'Fit', exact: true }).press('Enter');
    expect(await isWhole(phone)).toBe(true);
  });
});

test('going to a violation unfolds its cause', async () => {
  const page = await open((await paged(['sim', 'flaws/ivcm-late-duplicate'])).path);
  const unfolded = () => texts(page, '.violations [open] summary b');
  expect(await unfolded()).toEqual(['✗ intact']);
  await page.keyboard.press('v');
  expect(await unfolded()).toEqual(['✗ acknowledged-arrived']);
  await page.keyboard.press('v');
  expect(await unfolded()).toEqual(['✗ intact']);
});

test('the diagram shows drops, duplicates and cuts, and only the selected actor’s messages', async () => {
  const scenario = written(
    'faults.yaml',
    `
world: mars-udp
bots: [{ bot: station }, { bot: uploader }]
net: { latency: 1ms }
faults:
  - { link: [station-1, server], packet: 1, drop: true }
  - { link: [station-1, server], packet: 2, duplicate: 1ms }
  - { at: 50ms, partition: [uploader-1], for: 10ms }`,
  );
  const page = await open((await paged(['sim', scenario])).path, '#t=0&actor=station-1');
  expect(await texts(page, '.lanes > *')).toEqual(['server', 'station-1']);
  expect(await texts(page, '.step:has(.arrow.lost) .badge')).toEqual(['dropped']);
  expect(await texts(page, '.step:has(.arrow.doubled) .badge')).toEqual(['duplicated']);
  expect(await texts(page, '.step.network .label')).toEqual([
    'uploader-1 | all: cut',
    'uploader-1 | all: healed',
  ]);
});

test('a split message is drawn in its pieces, and explains the violation', async () => {
  const scenario = written(
    'split.yaml',
    `
world: psi
bots: [{ bot: naive }]
faults: [{ link: [server, naive-1], packet: 2, split: [1] }]`,
  );
  const page = await open((await paged(['sim', scenario])).path);
  expect(await page.locator('.arrow.faulty i').count()).toBe(2);
  expect((await texts(page, '.cause .faulty')).join()).toMatch(/split at 1 "\d" \+ "\d+\\a\\b"$/);
});

test('a password that crosses the wire is not in the page', async () => {
  const env = { PASSWORD: 'quokka-zebra-42' };
  const trace = join(scratch(), 'run.jsonl');
  const { path } = await paged(
    [
      'sim',
      'rooms-binary',
      '--set',
      'password=env:PASSWORD',
      '--net',
      '{split: 0.9}',
      '--trace',
      trace,
    ],
    { env },
  );
  expect(readFileSync(trace, 'utf8')).toContain('quokka');
  expect(readFileSync(path, 'utf8') + JSON.stringify(dataIn(path))).not.toMatch(/quokka|zebra/);
});

test('a run on sockets has its machines', async () => {
  const { path } = await paged(['sim', 'psi', '--count', 1, '--net', 'ideal', '--sockets']);
  const page = await open(path, '#t=999');
  expect(await texts(page, '.facts li')).toContain('real sockets');
  expect((await texts(page, '.machines .detail')).join()).toMatch(/^Ended in home/);
});

describe('replay', () => {
  const traced = async () => {
    const trace = join(scratch(), 'run.jsonl');
    return { trace, ...(await paged(['sim', 'psi', '--count', 2, '--trace', trace])) };
  };

  test('a trace gives the page of its run', async () => {
    const { trace, path } = await traced();
    expect(dataIn((await paged(['replay', trace])).path)).toEqual(dataIn(path));
  });

  test('a trace that differs is shown as it was recorded, and the page says so', async () => {
    const { trace } = await traced();
    writeFileSync(trace, readFileSync(trace, 'utf8').replace('"seed":1', '"seed":2'));
    const { path, status } = await paged(['replay', trace]);
    const page = await open(path, '#t=1');
    expect(status).toBe(1);
    expect((await texts(page, '.notices')).join()).toMatch(
      /another run from line \d+ .* no live machines/,
    );
    expect(await texts(page, '.chart')).toEqual([
      'This is a recording, so it has no live machines.',
    ]);
  });

  test("an older release's trace opens", async () => {
    const page = await open((await paged(['replay', 'test/fixtures/format-1.jsonl'])).path, '#t=1');
    expect(await texts(page, '.events .fault')).toContain('2.100server crashes');
  });

  test("a server's recording shows its strangers", async () => {
    const trace = join(scratch(), 'serve.jsonl');
    const server = await listening(['serve', 'psi', '--port', 0, '--trace', trace]);
    await botworlds('bot', 'psi', server.address);
    await server.stop();
    const page = await open((await paged(['replay', trace])).path, '#t=0');
    expect(await texts(page, '.verdict')).toEqual(['✓ No violation was seen']);
    expect(await texts(page, '.step .label')).toContain('107 KEY REQUEST');
  });
});

test('a long run is thinned, and the page says so', async () => {
  const scenario = written(
    'long.yaml',
    'world: lamps\nbots: [{ bot: lamp, count: 8 }]\nlimit: 100m',
  );
  const { path } = await paged(['sim', scenario, ...LAMPS.slice(1)]);
  const page = await open(path, '#t=6000');
  expect((await texts(page, '.notices')).join()).toMatch(
    /was thinned.* a scene every .* of [\d,]+ rows of traffic/,
  );
  expect(await texts(page, '.main figcaption')).toEqual(['5999 seen by all']);
  expect(readFileSync(path).length).toBeLessThan(3_000_000);
});

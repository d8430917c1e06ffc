import { expect, test } from 'vitest';
import { paged, texts, withBrowser } from '../../support/browser.js';

const open = withBrowser();

test('a page opens from disk at the moment of its link, and plays to the end', async () => {
  const { path } = await paged(['sim', 'lamps', '--world', 'test/ui/page/world.mjs']);
  const page = await open(path, '#t=3.5&actor=lamp-2');
  expect(await texts(page, '.clock, .main figcaption, .active.leaf > .name')).toEqual([
    '3 seen by lamp-2',
    '<i>on',
    '3.500 s',
  ]);
  await page.selectOption('[aria-label=Speed]', '50×');
  await page.click('[aria-label=Play]');
  await page.waitForURL(/#t=6.5&actor=lamp-2$/);
  expect(await texts(page, '.main figcaption')).toEqual(['6 seen by lamp-2']);
});

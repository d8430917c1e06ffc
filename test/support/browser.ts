import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { afterAll, beforeEach, expect, onTestFinished } from 'vitest';
import { scratch, start } from './processes.js';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const CHROMIUM =
  process.env.CHROMIUM ??
  (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find(existsSync);
const QUIET = ['--disable-gpu', '--disable-quic', '--disable-background-networking'];

export const PHONE = { viewport: { width: 360, height: 740 } };

/** Runs a command with `--html`, and gives its result and the page's path. */
export async function paged(args, options) {
  const path = join(scratch(), 'page.html');
  const result = await start([...args, '--html', path], options).done;
  expect(result.stderr).toContain(`wrote ${path}`);
  return { ...result, path };
}

/** What a run's page holds for its script. */
export function dataIn(path) {
  const [, packed] = /<script id="data"[^>]*>([^<]*)/.exec(readFileSync(path, 'utf8'));
  return JSON.parse(gunzipSync(Buffer.from(packed, 'base64')));
}

/**
 * Skips the tests around it if there is no browser, and returns the function that opens a page.
 * A page that throws, logs an error or asks for anything fails its test.
 */
export function withBrowser() {
  let launching;
  beforeEach(({ skip }) =>
    skip(!CHROMIUM, 'there is no chromium on PATH, and CHROMIUM names none'),
  );
  afterAll(async () => (await launching)?.close(), 60_000);
  return async (path, hash = '', options = {}) => {
    const { chromium } = await import('playwright-core');
    launching ??= chromium.launch({ executablePath: CHROMIUM, args: QUIET });
    const page = await (await launching).newPage(options);
    const url = pathToFileURL(path).href;
    const problems = [];
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
    page.on('request', (request) => request.url().startsWith(url) || problems.push(request.url()));
    onTestFinished(async () => {
      await page.close();
      expect(problems).toEqual([]);
    }, 60_000);
    await page.goto(url + hash);
    if (await page.$('#player')) await page.waitForSelector('.controls');
    return page;
  };
}

/** The text of each match, with its white space collapsed. */
export async function texts(page, selector) {
  const all = await page.locator(selector).allTextContents();
  return all.map((text) => text.replace(/\s+/g, ' ').trim());
}

export function overflowOf(page) {
  return page.evaluate('document.documentElement.scrollWidth - innerWidth');
}

// The site as it is shipped: its size, its privacy, and its life without a network.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, partsOf, test } from './support/fixtures.js';
import { DIST, serveSite } from './support/site.js';

const isControlled = (page) => expect.poll(() => page.evaluate(() => Boolean(navigator.serviceWorker.controller))).toBe(true);
const temporaryFolder = () => fs.mkdtempSync(path.join(os.tmpdir(), 'framescope-'));

// The goal is 600 KB, which the site misses; see docs/performance.md. Lower this bound as the site shrinks.
const MOST_BYTES_GZIPPED = 760_000;

test('the site stays within its size, gzipped', () => {
  const size = fs.readdirSync(DIST).reduce((sum, name) => sum + gzipSync(fs.readFileSync(path.join(DIST, name)), { level: 9 }).length, 0);
  console.log(`The site is ${size} bytes gzipped.`);
  expect(size).toBeLessThanOrEqual(MOST_BYTES_GZIPPED);
});

test('the archive runs from a sub-path of a static host', async ({ page }) => {
  const folder = temporaryFolder();
  const [, version] = fs.readFileSync('Cargo.toml', 'utf8').match(/^version = "(.*)"/m);
  execFileSync('tar', ['-xzf', `target/framescope-site-${version}.tar.gz`, '-C', folder, '--strip-components=1']);
  const site = await serveSite(folder);
  await page.goto(`${site.url}#hex=FBF5FE`);
  await expect(partsOf(page).status).toHaveText(/^1 frame/);
  site.close();
  fs.rmSync(folder, { recursive: true });
});

test('the page asks only its own origin, and its policy forbids others', async ({ page, site }) => {
  const other = await serveSite();
  const [asked, violations] = [new Set(), []];
  page.context().on('request', (request) => asked.add(new URL(request.url()).origin));
  page.on('console', (message) => message.text().includes('Content Security Policy') && violations.push(message.text()));
  await page.goto(site.url);
  const app = partsOf(page);
  await page.getByRole('region', { name: 'BayEOS examples' }).getByRole('button').first().click();
  for (const tab of ['Plot', 'Statistics', 'Build']) await app.tab(tab).click();
  await app.button('Share').click();
  expect([[...asked], violations]).toEqual([[site.origin], []]);

  expect(await page.evaluate((url) => fetch(url, { mode: 'no-cors' }).then(() => 'fetched', () => 'refused'), other.url)).toBe('refused');
  other.close();
});

test('after one visit the page works offline and can be installed', async ({ page }) => {
  const site = await serveSite();
  await page.goto(site.url);
  await isControlled(page);
  const { installabilityErrors } = await (await page.context().newCDPSession(page)).send('Page.getInstallabilityErrors');
  expect(installabilityErrors.filter(({ errorId }) => errorId !== 'in-incognito')).toEqual([]);
  site.close();
  await page.goto(`${site.url}index.html#hex=FBF5FE`);
  await expect(partsOf(page).status).toHaveText(/^1 frame/);
});

/** Opens a copy of the site, and gives a way to publish versions of it that differ in their title. */
async function openCopy(page) {
  const folder = temporaryFolder();
  fs.cpSync(DIST, folder, { recursive: true });
  const site = await serveSite(folder);
  await page.goto(site.url);
  await isControlled(page);
  const publish = async (title) => {
    fs.cpSync(DIST, folder, { recursive: true });
    fs.appendFileSync(`${folder}/boot.js`, `document.title = "${title}";`);
    execFileSync('scripts/lib/stamp-site', [folder]);
    await page.evaluate(async () => { await (await navigator.serviceWorker.getRegistration()).update(); });
  };
  const close = () => {
    site.close();
    fs.rmSync(folder, { recursive: true });
  };
  return { publish, close };
}

const hasOneCache = (page) => expect.poll(() => page.evaluate(async () => (await caches.keys()).length)).toBe(1);

test('a new version waits for a running capture, then takes over whole', async ({ page }) => {
  const copy = await openCopy(page);
  const app = partsOf(page);
  await app.button('Demo').click();
  await page.getByRole('button', { name: /KEN-A/ }).first().click();
  const frames = async () => parseInt(await app.status.textContent(), 10);
  await expect.poll(frames).toBeGreaterThan(0);

  await copy.publish('Next version');
  await expect(page.getByText('A new version is ready')).toBeVisible();
  await expect.poll(frames).toBeGreaterThan(await frames());
  await expect(page).toHaveTitle(/Framescope/);

  await page.reload();
  await expect(page).toHaveTitle('Next version');
  await hasOneCache(page);
  copy.close();
});

test('an untouched page takes each new version by itself, an earlier one too', async ({ page }) => {
  const copy = await openCopy(page);
  for (const title of ['Second', 'Third', 'Second']) {
    await copy.publish(title);
    await expect(page).toHaveTitle(title);
    await expect(partsOf(page).input).toBeVisible();
    await hasOneCache(page);
  }
  copy.close();
});

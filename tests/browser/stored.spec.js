import fs from 'node:fs/promises';
import { expectNothingSerious } from './support/axe.js';
import { withFakePort } from './support/fake-port.js';
import { expect, partsOf, test } from './support/fixtures.js';
import { connect, reading, textbox } from './support/live.js';

const offers = (app) => app.page.locator('.stored li');

async function newTab(context, site) {
  const page = await context.newPage();
  await page.goto(site.url);
  return partsOf(page);
}

async function capturing(app, ...values) {
  const port = await withFakePort(app.page);
  await connect(app, '1a86:7523');
  await port.send(...values.map(reading));
  await expect(app.status).toContainText(`${values.length} frame`);
  return port;
}

/** Whether the browser would ask before closing the tab. */
const warnsOnClosing = (app) => app.page.evaluate(() => !window.dispatchEvent(new Event('beforeunload', { cancelable: true })));
const allIsStored = (app) => expect.poll(() => warnsOnClosing(app)).toBe(false);

test('a capture comes back after its tab is killed, and can go on', async ({ app, context, site }) => {
  const port = await capturing(app, 1.5, 2.5);
  await app.protocol.selectOption('bayeos');
  await app.row(1).click();
  await textbox(app, 'Note').fill('the odd one');
  await allIsStored(app);
  await port.send(reading(3.5));
  await expect(app.status).toHaveText('3 frames');
  await allIsStored(app);
  const rows = await app.frames.textContent();

  const other = await newTab(context, site);
  await withFakePort(other.page);
  // The service worker may die with the other tab, and the page must have loaded by then.
  await expect(other.input).toBeVisible();
  const session = await context.newCDPSession(app.page);
  // The tab does not live to answer.
  session.send('Page.crash').catch(() => {});
  await app.page.waitForEvent('crash');
  await expect(offers(other)).toContainText('1a86:7523');
  await expectNothingSerious(other.page);
  await other.button('Restore').click();
  await expect(other.frames).toHaveText(rows);
  await expect(other.protocol).toHaveValue('bayeos');

  await connect(other, '1a86:7523');
  await other.page.evaluate((bytes) => window.fake.send(bytes), [...reading(4.5)]);
  await expect(other.status).toHaveText('4 frames');
  await allIsStored(other);
  await other.page.reload();
  await other.button('Restore').click();
  await expect(other.status).toHaveText('4 frames');
});

test('two tabs keep their own captures, which go only when discarded', async ({ app, context, site }) => {
  await capturing(app, 1);
  await allIsStored(app);
  const second = await newTab(context, site);
  await capturing(second, 2, 3);
  await allIsStored(second);

  await second.page.reload();
  await expect(offers(second)).toHaveText([/20 B/]);
  await app.page.close();
  await expect(offers(second)).toHaveText([/20 B/, /10 B/]);
  await second.button('Discard').first().click();
  await second.button('Discard for good').click();
  await expect(offers(second)).toHaveText([/10 B/]);
  await second.button('Restore').click();
  await expect(second.status).toHaveText('1 frame');
});

test('a capture stored in format 1 is restored', async ({ app }) => {
  const fixture = JSON.parse(await fs.readFile(new URL('../fixtures/stored-v1.json', import.meta.url)));
  await app.page.evaluate(({ key, header, chunks }) => new Promise((resolve, reject) => {
    const opening = indexedDB.open('framescope', 1);
    opening.onupgradeneeded = () => ['captures', 'chunks'].forEach((name) => opening.result.createObjectStore(name));
    opening.onsuccess = () => {
      const writing = opening.result.transaction(['captures', 'chunks'], 'readwrite');
      writing.objectStore('captures').put(header, key);
      for (const [number, bytes] of chunks) writing.objectStore('chunks').put(Uint8Array.fromHex(bytes), [key, number]);
      Object.assign(writing, { oncomplete: () => resolve(), onabort: reject });
    };
  }), fixture);
  await app.page.reload();
  await app.button('Restore').click();
  await expect(app.status).toHaveText('3 frames');
  await expect(app.row(1)).toContainText(/RX.*the odd one.*2\.5/);
  await expect(app.row(2)).toContainText('Overrun');
  await expect(app.protocol).toHaveValue('bayeos');
});

test('full storage is reported, and catches up once there is room', async ({ app, context, site }) => {
  const session = await context.newCDPSession(app.page);
  await session.send('Storage.overrideQuotaForOrigin', { origin: site.origin, quotaSize: 1 });
  const port = await capturing(app, 1, 2);
  await expect(app.page.getByRole('alert')).toContainText(/in memory only.*full/);
  await port.send(reading(3));
  await expect(app.status).toHaveText('3 frames');
  expect(await warnsOnClosing(app)).toBe(true);

  await session.send('Storage.overrideQuotaForOrigin', { origin: site.origin });
  await allIsStored(app);
  await expect(app.page.getByRole('alert')).toHaveCount(0);
  await app.page.reload();
  await app.button('Restore').click();
  await expect(app.status).toHaveText('3 frames');
});

test('denied storage is reported, and capture goes on', async ({ app }) => {
  await app.page.addInitScript(() => {
    IDBFactory.prototype.open = () => { throw new DOMException('Access is denied.', 'SecurityError'); };
  });
  const port = await capturing(app, 1);
  await expect(app.page.getByRole('alert')).toContainText(/in memory only.*denies/);
  await port.send(reading(2));
  await expect(app.status).toHaveText('2 frames');
});

test('after a panic the page says so, and the capture comes back', async ({ page, site }) => {
  await page.goto(site.url);
  const app = partsOf(page);
  await capturing(app, 1.5, 2.5);
  await allIsStored(app);
  // Yew panics when it cannot create an element.
  await page.evaluate(() => { document.createElement = () => { throw new Error('out of elements'); }; });
  await app.tab('Statistics').click();
  await expect(page.getByRole('alert')).toContainText('Framescope has stopped');
  await page.reload();
  await app.button('Restore').click();
  await expect(app.status).toHaveText('2 frames');
});

import { randomBytes } from 'node:crypto';
import { baySerial, dataFrame, loggerDump } from './support/bayeos.js';
import { expect, partsOf, test } from './support/fixtures.js';

const LINES = [[1.5], [2.5, 3.5], [4.5]].map((floats) => baySerial(dataFrame(floats)).toString('hex')).join('\n');

async function copiedLink(page) {
  await expect(page.getByRole('heading', { name: 'Link copied' })).toBeVisible();
  return page.evaluate(() => navigator.clipboard.readText());
}

async function openInNewProfile(browser, link) {
  const page = await (await browser.newContext()).newPage();
  await page.goto(link);
  return partsOf(page);
}

test('a link gives the same view in a new profile', async ({ app, browser, site }) => {
  await app.input.fill(LINES);
  await app.filter.fill('sample > 2');
  await app.row(1).click();
  await app.byte(10).click();
  await app.button('Share').click();
  const link = await copiedLink(app.page);
  expect(link).toMatch(/#v1\.[\w-]+$/);
  expect(app.page.url()).toBe(site.url);
  await expect(app.page.getByRole('dialog')).toContainText(`${link.length} characters`);

  const other = await openInNewProfile(browser, link);
  await expect(other.filter).toHaveValue('sample > 2');
  await expect(other.fields.getByRole('treeitem', { selected: true })).toContainText('3.5');
  for (const part of ['status', 'frames', 'bytes', 'fields']) {
    await expect(other[part]).toHaveText(await app[part].textContent());
  }
  await other.input.fill(LINES.split('\n')[0]);
  await expect(other.page).toHaveURL(site.url);
  await other.page.context().close();
});

test('a long link offers the selected frames only', async ({ app, browser }) => {
  await app.open('Roof.db', loggerDump(3000, (number) => [number, randomBytes(3).readUIntLE(0, 3)]));
  await expect(app.status).toHaveText(/^3,000 frames/);
  await app.row(2).click();
  await app.row(4).click({ modifiers: ['Shift'] });
  await app.button('Share').click();
  await expect(app.page.getByRole('dialog')).toContainText('more than 8,000 characters');
  await app.button('Selected frames only').click();
  await expect(app.page.getByRole('dialog')).toContainText('3 selected rows');

  const other = await openInNewProfile(browser, await copiedLink(app.page));
  await expect(other.status).toHaveText(/^3 frames/);
  await expect(other.row(0)).toContainText('2020-01-01 00:02:00');
  await other.page.context().close();
});

test('a cut link says so', async ({ app }) => {
  await app.input.fill(LINES);
  await app.button('Share').click();
  await app.page.goto((await copiedLink(app.page)).slice(0, -4));
  await expect(app.page.getByRole('alert')).toContainText('cut short or altered');
});

test('a link can be typed', async ({ app, site }) => {
  await app.page.goto(`${site.url}#protocol=kena&hex=FBF5FE`);
  await expect(app.row(0)).toContainText(/ping/i);
  await expect(app.protocol).toHaveValue('kena');
});

test('a password is masked until revealed, and Share warns of it', async ({ app }) => {
  const slot = (text) => Buffer.concat([Buffer.from([text.length]), Buffer.from(text.padEnd(50, '\0'))]);
  const command = [Buffer.from('00112233445500006a9005', 'hex'), Buffer.from([1, 1]), slot('field'), slot('hunter2')];
  await app.open('otac.bin', Buffer.concat(command));
  await expect(app.status).toHaveText(/^1 frame$/);
  await expect(app.page.locator('main')).not.toContainText('hunter2');
  await app.button('Share').click();
  await expect(app.page.getByRole('dialog')).toContainText('would include a password');
  await app.button('Copy with the password').click();
  await copiedLink(app.page);
  await app.button('Reveal password').click();
  await expect(app.fields).toContainText('hunter2');
});

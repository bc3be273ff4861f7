import fs from 'node:fs/promises';
import { expectNothingSerious } from './support/axe.js';
import { dataFrame, loggerDump } from './support/bayeos.js';
import { expect, test } from './support/fixtures.js';

const VALUES = [[1.5, -2], [2.5, -3], [3.5, -4]];
const DUMP = loggerDump(3, (number) => VALUES[number]);

async function choose(app, name) {
  await app.button('Export').click();
  await app.page.getByRole('dialog').getByRole('button', { name }).click();
}

async function downloadBy(app, act) {
  const [download] = await Promise.all([app.page.waitForEvent('download'), act()]);
  const content = await fs.readFile(await download.path());
  return { name: download.suggestedFilename(), content, lines: content.toString().trimEnd().split('\n') };
}

const exported = (app, name) => downloadBy(app, () => choose(app, name));

test('each format holds the rows', async ({ app }) => {
  await app.open('Roof.db', DUMP);
  const long = await exported(app, 'one to a line');
  expect([long.name, long.lines.length]).toEqual(['Roof.csv', 7]);
  expect(long.lines[6]).toBe('2,2020-01-01T00:02:00.000Z,,2,-4,');
  const wide = await exported(app, 'a column for each channel');
  expect(wide.lines.slice(0, 2)).toEqual(['index,time,source,1,2', '0,2020-01-01T00:00:00.000Z,,1.5,-2']);
  const json = await exported(app, 'JSON lines');
  expect(json.lines.map((line) => JSON.parse(line).samples.map(({ value }) => value))).toEqual(VALUES);
  const hex = await exported(app, 'Hex text');
  expect(hex.lines.map((line) => Buffer.from(line.replaceAll(' ', ''), 'hex'))).toEqual(VALUES.map(dataFrame));
  expect((await exported(app, 'Raw bytes')).content).toEqual(Buffer.concat(VALUES.map(dataFrame)));
  await app.row(1).click();
  const tree = await exported(app, 'Selected frame');
  expect(tree.name).toBe('Roof-row-1.txt');
  expect(tree.content.toString()).toMatch(/00 00 20 40 .*2\.5/);
});

test('the image is the plot, also when its tab was closed', async ({ app }) => {
  await app.open('Roof.db', DUMP);
  const image = await exported(app, 'Plot as an image');
  const shown = await app.page.locator('.plot canvas').evaluate((canvas) => canvas.toDataURL());
  expect(image.name).toBe('Roof-plot.png');
  expect(image.content.equals(Buffer.from(shown.split(',')[1], 'base64'))).toBe(true);
});

test('the filtered rows or all of them', async ({ app }) => {
  await app.open('Roof.db', DUMP);
  await app.filter.fill('sample > 3');
  const some = await exported(app, 'Raw bytes');
  expect([some.name, some.content]).toEqual(['Roof-filtered.bin', dataFrame(VALUES[2])]);
  await choose(app, 'All rows (3)');
  await expectNothingSerious(app.page);
  const all = await downloadBy(app, () => app.page.getByRole('button', { name: 'Hex text' }).click());
  expect(all.lines).toHaveLength(3);
});

test('a saved capture opens with the same rows and notes', async ({ app }) => {
  await app.open('Roof.db', DUMP);
  await app.row(1).click();
  const note = app.page.getByRole('textbox', { name: 'Note' });
  await note.fill('Lid opened ☀');
  const before = await exported(app, 'JSON lines');
  const saved = await exported(app, 'Save the capture');
  await app.open(saved.name, saved.content);
  await expect(app.page.locator('.file-name')).toHaveText('Roof.pcapng');
  await expect(app.button('Undo')).toBeHidden();
  expect((await exported(app, 'JSON lines')).lines).toEqual(before.lines);
  await app.row(1).click();
  await expect(note).toHaveValue('Lid opened ☀');
});

test('a long export shows progress, can be cancelled, and is whole when it is not', async ({ app }) => {
  const values = (number) => Array(12).fill(number);
  await app.open('Roof.db', loggerDump(30_000, values));
  await expect(app.status).toHaveText(/^30,000 frames/);
  const names = [];
  app.page.on('download', (download) => names.push(download.suggestedFilename()));
  // The button is pressed from within the page, so that no machine is quick enough to finish first.
  await app.page.evaluate(() => new MutationObserver((_, observer) => {
    const cancel = document.querySelector('.export progress + button');
    if (cancel) observer.disconnect();
    cancel?.click();
  }).observe(document.body, { childList: true, subtree: true }));
  await choose(app, 'JSON lines');
  await expect(app.page.getByRole('dialog')).toBeHidden();
  const { content } = await exported(app, 'Raw bytes');
  expect(content.equals(Buffer.concat(Array.from({ length: 30_000 }, (_, row) => dataFrame(values(row)))))).toBe(true);
  expect(names).toEqual(['Roof.bin']);
});

test('a password is not exported unasked, and rows without samples make no CSV', async ({ app }) => {
  const slot = (text) => Buffer.from(String.fromCharCode(text.length) + text.padEnd(50, '\0'));
  const command = [Buffer.from('02a1b2c3d4e500006a90050101', 'hex'), slot('field'), slot('hunter2')];
  await app.open('otac.bin', Buffer.concat(command));
  await expect(app.button('Reveal password')).toBeVisible();
  expect((await exported(app, 'Selected frame')).content.toString()).not.toMatch(/hunter2|68 75 6E/);
  await choose(app, 'one to a line');
  await expect(app.page.getByRole('alert')).toContainText('holds a sample');
  await choose(app, 'Save the capture');
  await expect(app.page.getByRole('dialog')).toContainText('would include a password');
  await expect(app.page.getByRole('dialog')).toBeFocused();
  const saved = await downloadBy(app, () => app.button('Download with the password').click());
  expect(saved.content.includes('hunter2')).toBe(true);
});

test('a long saved capture is read in slices, with its notes', async ({ app }) => {
  // Files that are concatenated follow one another. This one has 6 rows, 3 of them frames, and a note on its second.
  const one = await fs.readFile('tests/fixtures/saved-v1.pcapng');
  await app.open('Long.pcapng', Buffer.concat(Array(20_000).fill(one)));
  await expect(app.status).toHaveText(/^60,000 frames/);
  await expect(app.page.getByRole('progressbar')).toBeHidden();
  await expect(app.row(1)).toContainText('Zu spät');
  await app.frames.evaluate((grid) => grid.scrollTo(0, grid.scrollHeight));
  await expect(app.row(6 * 19_999 + 1)).toContainText('Zu spät');
});

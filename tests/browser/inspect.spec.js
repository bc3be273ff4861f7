import fs from 'node:fs';
import { baySerial, dataFrame, loggerDump } from './support/bayeos.js';
import { expect, test } from './support/fixtures.js';

const FRAME = baySerial(dataFrame([21.5, -3.25])).toString('hex');

test('the empty page has the paste box in focus', async ({ app }) => {
  await expect(app.input).toBeFocused();
  await expect(app.button('Share')).toBeDisabled();
});

test('a hovered byte marks its field, and a hovered field its bytes', async ({ app }) => {
  await app.input.fill(FRAME);
  await expect(app.status).toHaveText(/^1 frame/);
  await expect(app.input).toBeFocused();

  await app.byte(10).hover();
  await expect(app.fields.locator('.hovered')).toContainText('-3.25');
  await expect(app.page.getByRole('region', { name: 'Field details' })).toContainText('bytes 9–12');

  await app.fields.getByRole('treeitem').filter({ hasText: '21.5' }).last().hover();
  await expect(app.bytes.locator('.byte.hovered')).toHaveText(['00', '00', 'AC', '41']);
});

test('a selected checksum shows the bytes that it covers', async ({ app }) => {
  await app.input.fill(FRAME);
  await app.byte(13).click();
  // The API id and ten bytes of payload.
  await expect(app.bytes.locator('.byte.covered')).toHaveCount(11);
});

test('a bad frame keeps its fields, and its fault is marked on the byte', async ({ app }) => {
  await app.input.fill(`${FRAME}\n${FRAME}\n${FRAME.slice(0, -2)}00`);
  await expect(app.status).toHaveText(/^3 frames · 1 bad/);
  await app.button('Next fault').click();
  await expect(app.bytes.locator('[data-fault=error]')).toHaveText(['00']);
  await expect(app.page.getByRole('list', { name: 'Diagnostics' })).toContainText(FRAME.slice(-2).toUpperCase());
  await expect(app.fields).toContainText('21.5');
});

test('bad hex names its place and leaves the last result, dimmed', async ({ app }) => {
  await app.input.fill(FRAME);
  await app.input.fill(`${FRAME}\n7E 4O 01`);
  await expect(app.page.getByRole('alert')).toContainText(/line 2, column [45]/);
  await expect(app.page.locator('.workspace.stale')).toContainText('21.5');
});

test('text from a device stays text', async ({ app }) => {
  await app.input.fill(baySerial(Buffer.from('\x04<img src=x>')).toString('hex'));
  await expect(app.row(0)).toContainText('<img src=x>');
  await expect(app.page.locator('main img')).toHaveCount(0);
});

test('a logger dump of 5,000 records opens and scrolls', async ({ app }) => {
  await app.open('Roof_2020-01-05-00-00-00.db', loggerDump(5000, (number) => [number + 0.5, 1]));
  await expect(app.status).toHaveText(/^5,000 frames/);
  expect(await app.frames.getByRole('row').count()).toBeLessThan(60);
  await app.frames.evaluate((grid) => grid.scrollTo(0, grid.scrollHeight));
  await expect(app.row(4999)).toContainText('4999.5');
  // 4,999 minutes after the start.
  await expect(app.row(4999)).toContainText('2020-01-04 11:19:00');
});

test('a list taller than a browser allows scrolls to its very last row', async ({ app }) => {
  const many = Buffer.alloc(1_400_000 * 3, Buffer.from('fbf5fe', 'hex'));
  await app.protocol.selectOption('kena');
  await app.open('pings.bin', many);
  await expect(app.status).toHaveText(/^1,400,000 frames/, { timeout: 60_000 });
  await app.frames.evaluate((grid) => grid.scrollTo(0, grid.scrollHeight));
  await expect(app.row(1_399_999)).toBeInViewport({ ratio: 0.9 });
});

test('a binary file of several slices loses no byte between them', async ({ app }) => {
  const packet = baySerial(dataFrame([1, 2, 3, 4, 5, 6]));
  await app.open('Roof.bin', Buffer.alloc(300_000 * packet.length, packet));
  await expect(app.status).toHaveText('300,000 frames', { timeout: 60_000 });
});

test('a file past the limit is refused unread', async ({ app }, { outputDir }) => {
  const sparse = `${outputDir}/huge.bin`;
  fs.mkdirSync(outputDir, { recursive: true });
  fs.writeFileSync(sparse, '');
  fs.truncateSync(sparse, 2 ** 30 + 1);
  await app.page.locator('input[type=file]').setInputFiles(sparse);
  await expect(app.page.getByText('it has 1,025 MiB, and the page holds 1,024 MiB at most')).toBeVisible();
  fs.rmSync(sparse);
});

test('a dropped file opens', async ({ app }) => {
  const dataTransfer = await app.page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], 'dropped.txt'));
    return transfer;
  }, `Captured on the roof\n${FRAME}\n`);
  await app.page.dispatchEvent('body', 'drop', { dataTransfer });
  await expect(app.status).toHaveText(/^1 frame/);
  await app.button('Show ignored text').click();
  await expect(app.page.getByRole('dialog')).toContainText('Captured on the roof');
});

test('an input with two readings offers the other', async ({ app }) => {
  await app.input.fill('10-20-30');
  await expect(app.bytes.getByRole('gridcell')).toHaveText(['10', '20', '30']);
  await app.page.getByRole('button', { name: /^Read as decimal/i }).click();
  await expect(app.bytes.getByRole('gridcell')).toHaveText(['0A', '14', '1E']);
});

for (const name of ['BayEOS', 'KEN-A', 'TURAG Feldbus', 'Sensor Link', 'Wilow']) {
  test(`the ${name} examples open and are recognised`, async ({ app }) => {
    const examples = app.page.getByRole('region', { name: new RegExp(`${name} examples`) }).getByRole('button');
    const count = await examples.count();
    expect(count).toBeGreaterThan(0);
    for (let number = 0; number < count; number += 1) {
      await examples.nth(number).click();
      await expect(app.protocol.locator('option:checked')).toHaveText(new RegExp(`^Auto: .*${name}$`));
      await expect(app.fields.getByRole('treeitem').first()).toBeVisible();
      await app.button('Clear').click();
    }
  });
}

test('a file that cannot be read can be read another way', async ({ app }) => {
  await app.open('notes.txt', Buffer.from('hello world'));
  await expect(app.page.getByRole('alert')).toContainText('notes.txt cannot be read');
  await app.page.getByRole('combobox', { name: 'Format' }).selectOption('raw');
  await expect(app.status).toContainText('11 noise bytes');
});

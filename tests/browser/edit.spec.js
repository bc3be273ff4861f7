import { expectNothingSerious } from './support/axe.js';
import { expectBytes, newValue, pairs, setField, startFrom } from './support/editing.js';
import { expect, test } from './support/fixtures.js';
import { textFrame } from './support/kena.js';

const HI = textFrame(1, 2, 'Hi');

async function paste(app, ...frames) {
  await app.protocol.selectOption('kena');
  await app.input.fill(frames.map((frame) => frame.toString('hex')).join('\n'));
  await expect(app.status).toHaveText(new RegExp(`^${frames.length} frame`));
}

const diagnostics = (app) => app.page.getByRole('list', { name: 'Diagnostics' });

test('a typed value changes the bytes of a draft at once, and never the capture', async ({ app }) => {
  await paste(app, HI, textFrame(2, 1, 'Bye'));
  await app.field('kena.from').hover();
  await app.field('kena.from').getByText('Edit').click();
  await app.page.keyboard.type('7');
  await expectBytes(app, textFrame(7, 2, 'Hi'));
  await expect(app.bytes.locator('.changed').first()).toHaveText('A7');
  await app.page.keyboard.press('Enter');
  await expect(app.field('kena.from')).toContainText('was 1');
  await expect(app.fields).toBeFocused();

  await app.row(1).click();
  await expectBytes(app, textFrame(2, 1, 'Bye'));
  await app.row(0).click();
  await expectBytes(app, HI);
  await app.page.getByRole('radio', { name: 'Draft 1 of row 0' }).check();
  await expectBytes(app, textFrame(7, 2, 'Hi'));
  await expectNothingSerious(app.page);
});

test('the keyboard opens a value, takes it back, undoes and redoes', async ({ app }) => {
  const { keyboard } = app.page;
  await paste(app, HI);
  await app.field('kena.text').locator('.name').click();
  await keyboard.press('F2');
  await keyboard.type('no');
  await keyboard.press('Escape');
  await expectBytes(app, HI);
  await expect(app.page.getByRole('region', { name: 'Drafts' })).toHaveCount(0);

  await keyboard.press('Enter');
  await keyboard.type('line 1\\n');
  await keyboard.press('Enter');
  await expectBytes(app, textFrame(1, 2, 'line 1\n'));
  await keyboard.press('Control+z');
  await expectBytes(app, HI);
  await app.button('Redo edit').click();
  await expectBytes(app, textFrame(1, 2, 'line 1\n'));
});

test('hex digits overtype bytes, although some are keys of the page', async ({ app }) => {
  await paste(app, HI);
  await app.byte(2).click();
  await app.page.keyboard.type('a3b4');
  await expectBytes(app, textFrame(3, 4, 'Hi'));
  await expect(app.tab('Fields')).toHaveAttribute('aria-selected', 'true');
  await app.button('Undo edit').click();
  await expectBytes(app, textFrame(3, 2, 'Hi'));
});

test('a refused value stays in its box, with the reason under it', async ({ app }) => {
  await paste(app, HI);
  await setField(app, 'kena.to', '300');
  await expect(app.field('kena.to').getByRole('alert')).toHaveText('300 is outside the range 0 to 127');
  await expect(newValue(app)).toHaveValue('300');
  await expectBytes(app, HI);
  await expect(app.button('Copy as')).toBeDisabled();
  await expectNothingSerious(app.page);
  await newValue(app).fill('3');
  await expectBytes(app, textFrame(1, 3, 'Hi'));
  await expect(app.fields.getByRole('alert')).toHaveCount(0);
});

test('a password is masked while typed, and is blamed when the user name goes', async ({ app }) => {
  await app.button('Build a frame').click();
  await startFrom(app, 'wilow', 'User name and password');
  await app.field('wilow.password').locator('.name').dblclick();
  await expect(newValue(app)).toHaveAttribute('type', 'password');
  await newValue(app).fill('open sesame');
  await newValue(app).press('Enter');
  await expect(app.page.locator('main')).not.toContainText(/sesame|change-me/);

  await app.field('wilow.uses_user').locator('.name').dblclick();
  await newValue(app).selectOption('0');
  await expect(app.field('wilow.password').getByRole('alert')).toHaveText('A password needs a user name');
});

test('the switch keeps a wrong checksum, and mends it when turned off', async ({ app }) => {
  const keep = app.page.getByRole('switch', { name: 'Keep wrong' });
  await paste(app, HI);
  await app.button('Edit').click();
  await keep.check();
  await setField(app, 'kena.text', 'Ho');
  await expectBytes(app, Buffer.from(HI).fill('o', 6, 7));
  await expect(diagnostics(app)).toContainText('CRC');
  await keep.uncheck();
  await expectBytes(app, textFrame(1, 2, 'Ho'));
});

test('a frame is built on the empty page from a template and parts, and copied', async ({ app }) => {
  await app.button('Build a frame').click();
  await startFrom(app, 'kena', 'Ping');
  await app.page.getByRole('menuitem', { name: 'Remove To address' }).click();
  await app.page.getByRole('menuitem', { name: 'Add Error control' }).click();
  await app.field('kena.error_control').locator('.name').dblclick();
  await newValue(app).selectOption({ label: 'nack' });
  await app.button('Accept').click();
  await expectBytes(app, [0xfb, 0xa1, 0xee, 0xf5, 0xfe]);
  await expectNothingSerious(app.page);

  await app.tab('Fields').click();
  await app.button('Build a frame').click();
  await app.button('Copy as').click();
  await app.button('Python bytes').click();
  await expect(app.page.getByRole('dialog')).toContainText('Copied');
  expect(await app.page.evaluate(() => navigator.clipboard.readText())).toBe(String.raw`b"\xfb\xa1\xee\xf5\xfe"`);
});

test('a wrong CRC is explained across the capture, and repaired in a draft', async ({ app }) => {
  const withoutFlag = (bytes) => bytes.slice(0, -1);
  const texts = ['one', 'two', 'three', 'four', 'five', 'six'];
  await paste(app, ...texts.map((text) => textFrame(1, 2, text, withoutFlag)));
  await app.button('Explain').click();
  await expect(diagnostics(app)).toContainText('CRC-8/OPENSAFETY');
  await expect(diagnostics(app)).toContainText(/checksum flag/i);
  await expect(diagnostics(app)).toContainText(/fits 6 of 6/i);
  await expectNothingSerious(app.page);

  await app.button('Repair').click();
  await expectBytes(app, textFrame(1, 2, 'one'));
  await expect(app.page.getByRole('radio', { name: 'Draft 1' })).toBeChecked();
  await expect(app.status).toHaveText(/6 bad/);
  await expect(app.bytes.locator('.hovered')).toHaveCount(0);
});

test('two rows are compared, chosen with Ctrl or with the button', async ({ app }) => {
  const differences = app.page.getByRole('table', { name: 'Differences' });
  await paste(app, HI, textFrame(1, 2, 'Ho'), textFrame(5, 2, 'Hi'));
  await app.row(1).click({ modifiers: ['Control'] });
  await expect(differences.getByRole('row', { name: 'Text' }).getByRole('cell')).toHaveText(['"Hi"', '"Ho"']);
  await expect(differences).not.toContainText('From address');
  await expect(app.bytes.locator('.changed').first()).toHaveText(pairs('o'));
  await expectNothingSerious(app.page);

  await app.row(0).click();
  await expect(app.fields).toBeVisible();
  await app.button('Compare').click();
  await app.row(2).click();
  await expect(differences.getByRole('row', { name: 'From address' }).getByRole('cell')).toHaveText(['1', '5']);
});

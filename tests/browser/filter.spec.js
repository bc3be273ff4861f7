import { expectNothingSerious } from './support/axe.js';
import { expect, test } from './support/fixtures.js';

const KENA = 'FB A1 B2 F5 FE\nFB A2 B1 FD 48 69 FE\nFB A2 B3 F5 FE';

test('names complete from the keyboard, with their explanations', async ({ app }) => {
  await app.input.fill(KENA);
  await app.filter.pressSequentially('kena.fro');
  const options = app.page.getByRole('listbox').getByRole('option');
  await expect(options.first()).toHaveText(/^kena\.from \w+/);
  await app.filter.press('ArrowDown');
  await expectNothingSerious(app.page);
  await app.filter.press('Enter');
  await expect(app.filter).toHaveValue('kena.from');
  await app.filter.fill('kena.from == 2 && val');
  await app.filter.press('Tab');
  await expect(app.filter).toHaveValue('kena.from == 2 && valid');
  await expect(app.filter).toBeFocused();
  await expect(options).toHaveCount(0);
  await expect(app.status).toContainText('2 rows shown');
  await app.button('Clear the filter').click();
  await expect(app.filter).toHaveValue('');
  await expect(app.status).toHaveText('3 frames');
});

test('enum labels complete with the mouse', async ({ app }) => {
  await app.input.fill('01 21 00 00 C0 3F\n04 48 65 6C 6C 6F');
  await app.protocol.selectOption('bayeos');
  await app.filter.fill('bayeos.type == Mess');
  await app.page.getByRole('option', { name: /^Message / }).click();
  await expect(app.filter).toHaveValue('bayeos.type == Message');
  await expect(app.row(1)).toBeVisible();
  await expect(app.row(0)).toBeHidden();
});

test('an error points at its column and offers the nearest name', async ({ app }) => {
  await app.input.fill(KENA);
  await app.filter.fill('summary != "😀" && kena.frmo == 1');
  await expect(app.page.getByRole('alert')).toContainText('Column 19');
  await expect(app.page.locator('.filter mark')).toHaveText('kena.frmo');
  await app.button('Column 19').click();
  expect(await app.filter.evaluate((box) => box.value.slice(box.selectionStart, box.selectionEnd))).toBe('kena.frmo');
  await app.button('kena.from').click();
  await expect(app.filter).toHaveValue('summary != "😀" && kena.from == 1');
  await expect(app.status).toContainText('1 row shown');
});

test('a field offers a filter on its value, and a column', async ({ app }) => {
  await app.input.fill(KENA);
  await app.row(1).click();
  await app.byte(1).click();
  await app.button('Filter on this value').click();
  await expect(app.filter).toHaveValue('kena.from == 2');
  await expect(app.row(0)).toBeHidden();
  await app.button('Show as a column').click();
  await expect(app.frames.getByRole('columnheader', { name: /From/ })).toBeVisible();
});

test('each figure of the statistics filters the list, and counts all rows', async ({ app }) => {
  await app.input.fill('FB 91 A1 F5 FE\nFB 94 A1 F5 FE\nFB A2 F5 FE\nFB A2 F5');
  await app.protocol.selectOption('kena');
  await app.tab('Statistics').click();
  await app.button('1 bad').click();
  await expect(app.status).toContainText('1 row shown');
  await expect(app.row(3)).toBeVisible();
  await expect(app.button('3 valid')).toBeVisible();
  const lost = app.page.locator('.statistics').getByTitle(/source == "1" && lost/);
  await expect(lost).toHaveText('2');
  await lost.click();
  await expect(app.row(1)).toBeVisible();
  await expect(app.row(3)).toBeHidden();
  await expectNothingSerious(app.page);
  await lost.click();
  await expect(app.filter).toHaveValue('');
});

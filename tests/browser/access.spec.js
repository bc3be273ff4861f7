import { expectNothingSerious } from './support/axe.js';
import { expect, test } from './support/fixtures.js';

for (const colorScheme of ['light', 'dark']) {
  test(`axe finds nothing serious in the ${colorScheme} theme`, async ({ app }) => {
    await app.page.emulateMedia({ colorScheme });
    await expectNothingSerious(app.page);
    await app.input.fill('FB 8A A1 B2 FD 48 69 FC 31 22 13 04 FE\n00 11 22\nFB A1 B2 F5 FE');
    await app.byte(2).click();
    await app.byte(5).hover();
    await expectNothingSerious(app.page);
    for (const name of ['Settings', 'Keys', 'Share']) {
      await app.button(name).click();
      await expect(app.page.getByRole('dialog')).toBeVisible();
      await expectNothingSerious(app.page);
      await app.page.keyboard.press('Escape');
    }
  });
}

test('the theme can be switched, and stays', async ({ app }) => {
  const background = () => app.page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const light = await background();
  await app.button('Switch theme').click();
  const dark = await background();
  expect(dark).not.toBe(light);
  await app.page.reload();
  await expect.poll(background).toBe(dark);
});

test('paste, choose a frame, walk its tree and share, from the keyboard alone', async ({ app }) => {
  const press = async (...keys) => { for (const key of keys) await app.page.keyboard.press(key); };
  await app.page.evaluate(() => navigator.clipboard.writeText('FB A1 B2 F5 FE\nFB A2 B1 FD 48 69 FE'));
  await press('Control+V');
  await expect(app.status).toHaveText(/^2 frames/);
  await press('Escape', 'ArrowDown');
  await expect(app.row(1)).toHaveAttribute('aria-selected', 'true');
  await press('t', 'ArrowDown');
  await expect(app.bytes.getByRole('gridcell', { selected: true }).first()).toHaveText('FB');
  await press('b', 'End', 'ArrowLeft');
  await expect(app.fields.getByRole('treeitem', { selected: true })).toContainText('Hi');
  await press('s');
  await expect(app.page.getByRole('heading', { name: 'Link copied' })).toBeVisible();
  await press('Escape');
  await expect(app.bytes).toBeFocused();
  await press('?');
  await expect(app.page.getByRole('dialog', { name: 'Keys' })).toContainText('Next or previous bad frame');
});

test('at phone width nothing sticks out sideways', async ({ app }) => {
  await app.page.setViewportSize({ width: 390, height: 800 });
  await app.page.getByRole('region', { name: /Wilow examples/ }).getByRole('button').first().click();
  for (const tab of ['Fields', 'Plot', 'Statistics', 'Build']) {
    await app.tab(tab).click();
    expect(await app.page.evaluate(() => document.documentElement.scrollWidth), tab).toBeLessThanOrEqual(390);
  }
});

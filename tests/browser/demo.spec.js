import { expectNothingSerious } from './support/axe.js';
import { expect, test } from './support/fixtures.js';
import { captureBar } from './support/live.js';

const frameCount = async (app) => Number.parseInt(await app.status.textContent(), 10);

test('one click shows a simulated device, with rates and a fault', async ({ app }) => {
  await app.button('Demo').click();
  await expect(captureBar(app)).toContainText(/Simulated BayEOS device.*B\/s.*frames\/s/);
  await expect(app.status).toContainText('1 bad');

  await app.button('Pause view').click();
  const [count, top] = [await frameCount(app), await app.frames.evaluate((list) => list.scrollTop)];
  await expect.poll(() => frameCount(app)).toBeGreaterThan(count + 10);
  expect(await app.frames.evaluate((list) => list.scrollTop)).toBe(top);
  await app.button('Stop').click();
  await expect(captureBar(app)).toContainText('Stopped');
  await expectNothingSerious(app.page);
});

test('every protocol has a simulated device', async ({ app }) => {
  await app.button('Demo').click();
  const buttons = app.page.getByRole('region', { name: 'Simulated device' }).getByRole('button');
  await expect(buttons).toHaveCount(5);
  for (const button of await buttons.all()) {
    const name = await button.textContent();
    await button.click();
    await expect(captureBar(app)).toContainText(`Simulated ${name} device`);
    await expect(app.frames.locator('.line.frame:not(.bad)').first()).toContainText(name);
  }
});

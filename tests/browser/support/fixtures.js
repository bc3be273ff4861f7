// `site` is the built page on a server; `app` is that page, opened, with its parts by their accessible names.
import { test as base, expect } from '@playwright/test';
import { serveSite } from './site.js';

export function partsOf(page) {
  const frames = page.getByRole('grid', { name: 'Frames' });
  const bytes = page.getByRole('grid', { name: 'Bytes' });
  const fields = page.getByRole('tree', { name: 'Fields' });
  return {
    page,
    frames,
    bytes,
    fields,
    input: page.getByRole('textbox', { name: 'Input' }),
    filter: page.getByRole('textbox', { name: 'Filter' }),
    status: page.getByRole('status'),
    protocol: page.getByRole('combobox', { name: 'Protocol' }),
    row: (index) => frames.locator(`[data-row="${index}"]`),
    byte: (offset) => bytes.locator(`#byte-${offset}`),
    field: (id) => fields.locator(`[data-id="${id}"]`),
    button: (name) => page.getByRole('button', { name, exact: true }),
    tab: (name) => page.getByRole('tab', { name }),
    open: (name, buffer) => page.locator('input[type=file]').setInputFiles({ name, mimeType: 'application/octet-stream', buffer }),
  };
}

export const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  site: [async ({}, use) => {
    const site = await serveSite();
    await use(site);
    site.close();
  }, { scope: 'worker' }],

  app: async ({ page, site }, use) => {
    const faults = [];
    page.on('pageerror', (error) => faults.push(error.message));
    await page.goto(site.url);
    const app = partsOf(page);
    await expect(app.input).toBeVisible();
    await use(app);
    expect(faults).toEqual([]);
  },
});

export { expect };

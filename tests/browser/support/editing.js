// The parts of the page that edit and build frames.
import { expect } from './fixtures.js';

export const newValue = (app) => app.page.getByLabel('New value');

/** Bytes as the byte map spells them. */
export const pairs = (bytes) => Buffer.from(bytes).toString('hex').toUpperCase().match(/../g);

export const expectBytes = (app, bytes) => expect(app.bytes.getByRole('gridcell')).toHaveText(pairs(bytes));

export async function setField(app, id, text) {
  await app.field(id).locator('.name').dblclick();
  await newValue(app).fill(text);
  await newValue(app).press('Enter');
}

export async function startFrom(app, protocol, template) {
  await app.page.getByRole('combobox', { name: 'Build for' }).selectOption(protocol);
  await app.page.getByRole('combobox', { name: 'Template' }).selectOption({ label: template });
}

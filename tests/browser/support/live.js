// What the tests of live capture share.
import { baySerial, dataFrame } from './bayeos.js';
import { expect } from './fixtures.js';

export const ACK = '7e010201fc';
export const NACK = '7e010202fb';

/** A BaySerial packet with one reading. */
export const reading = (value) => baySerial(dataFrame([value]));

export const captureBar = (app) => app.page.getByRole('region', { name: 'Capture' });
export const textbox = (app, name) => app.page.getByRole('textbox', { name });

/** Connects to the granted adapter with these USB ids. */
export async function connect(app, ids) {
  await app.button('Serial').click();
  await app.page.getByRole('button', { name: ids }).click();
  await expect(captureBar(app)).toContainText('Capturing');
}

export async function sendHex(app, hex) {
  await textbox(app, 'Hex to send').fill(hex);
  await app.button('Send').click();
}

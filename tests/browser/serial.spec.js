// Chromium's real Web Serial, on a pseudo-terminal.
import { browserWithAdapter } from './support/adapter.js';
import { baySerial } from './support/bayeos.js';
import { test as base, expect, partsOf } from './support/fixtures.js';
import { ACK, NACK, captureBar, connect, reading, sendHex, textbox } from './support/live.js';

const test = base.extend({
  rig: async ({ site }, use) => {
    const rig = await browserWithAdapter(site.origin);
    await use(rig);
    await rig.close();
  },
  page: async ({ rig }, use) => use(await rig.context.newPage()),
  device: async ({ rig, app }, use) => {
    await connect(app, '0403:6001');
    await use(rig.device);
  },
});

test('frames appear as they come, and a partial one shows as waiting', async ({ app, device }) => {
  device.send(reading(1.5));
  await expect(app.row(0)).toContainText(/RX.*BayEOS.*1\.5/);
  device.send(reading(2.5).subarray(0, 5));
  await expect(app.frames.locator('.waiting')).toContainText('7E 06 01 01 21');
  device.send(reading(2.5).subarray(5));
  await expect(app.row(1)).toContainText('2.5');
  await expect(app.frames.locator('.waiting')).toHaveCount(0);
  await expect(app.status).toHaveText('2 frames');
});

test('typed hex, a selected frame and a repeat reach the device as TX rows', async ({ app, device }) => {
  const [typed, received] = [reading(1), reading(2)].map((packet) => packet.toString('hex'));
  await sendHex(app, '7E 0G');
  await expect(app.page.getByRole('alert')).toContainText('Nothing was sent');
  await sendHex(app, typed);
  await expect(app.row(0)).toContainText('TX');
  device.send(reading(2));
  await app.row(1).click();
  await app.button('Resend').click();
  await expect.poll(device.heard).toBe(typed + received);

  await textbox(app, 'Repeat every').fill('50');
  await app.button('Send').click();
  await expect.poll(device.heard).toContain(received + typed.repeat(3));
  await app.button('Stop repeating').click();
  await textbox(app, 'Repeat every').fill('');
  await sendHex(app, ACK);
  await expect.poll(device.heard).toMatch(new RegExp(`^${typed}${received}(${typed})+${ACK}$`));
  await expect(app.status).toHaveText(`${3 + device.heard().split(typed).length - 1} frames`);
});

test('a frame that erases is sent only once confirmed', async ({ app, device }) => {
  const erase = baySerial([0x02, 0x15, 0x01]).toString('hex');
  await sendHex(app, erase);
  await expect(app.page.getByRole('alertdialog')).toContainText('erases all data in the logger');
  await app.page.keyboard.press('Escape');
  await sendHex(app, ACK);
  await sendHex(app, erase);
  await app.button('Send anyway').click();
  await expect.poll(device.heard).toBe(ACK + erase);
});

test('frames are acknowledged once each, only when asked, and with no help from timers', async ({ app, device }) => {
  device.send(reading(1));
  await expect(app.status).toHaveText('1 frame');
  await app.page.getByRole('checkbox', { name: 'Acknowledge BayEOS frames' }).check();
  device.send(reading(2));
  await expect(app.row(2)).toContainText('TX');
  // Decoding everything again owes the device nothing.
  await app.protocol.selectOption('bayeos');

  await app.page.evaluate(() => { window.setTimeout = window.requestAnimationFrame = () => 0; });
  const damaged = reading(3);
  damaged[6] ^= 1;
  device.send(damaged);
  await expect.poll(device.heard).toBe(ACK + NACK);
  device.send(Buffer.from(ACK, 'hex'), reading(4), reading(5));
  await expect.poll(device.heard).toBe(ACK + NACK + ACK + ACK);
});

test('unplugging keeps the capture', async ({ app, device }) => {
  device.send(reading(1), reading(2));
  await expect(app.status).toHaveText('2 frames');
  device.unplug();
  await expect(app.row(2)).toContainText('unplugged');
  await expect(captureBar(app)).toContainText('Interrupted');
  await expect(app.status).toHaveText('2 frames');
});

test('disconnecting frees the port, also in the middle of a write', async ({ app, device }) => {
  device.send(reading(1));
  await expect(app.status).toHaveText('1 frame');
  await sendHex(app, NACK);
  await app.button('Disconnect').click();
  await connect(app, '0403:6001');
  device.send(reading(2));
  await expect(app.status).toHaveText('3 frames');
  expect(device.heard()).toBe(NACK);
  await expect(app.row(2)).toContainText('Connected again');

  device.stall(true);
  await sendHex(app, 'ff'.repeat(100_000));
  await app.button('Disconnect').click();
  await expect(app.page.getByRole('alert')).toContainText('in the middle of a write');
  device.stall(false);
  await connect(app, '0403:6001');
  await sendHex(app, ACK);
  await expect.poll(() => device.heard().slice(-ACK.length)).toBe(ACK);
});

test('opening something else frees the port for another tab, and can be undone', async ({ app, device, rig, site }) => {
  device.send(reading(1), reading(2));
  await expect(app.status).toHaveText('2 frames');
  await app.button('Paste').click();
  await app.input.fill(reading(3).toString('hex'));
  await expect(app.status).toHaveText('1 frame');

  const other = partsOf(await rig.context.newPage());
  await other.page.goto(site.url);
  await connect(other, '0403:6001');
  await app.button('Undo').click();
  await expect(app.status).toHaveText('2 frames');
});

// A draft on its way to a real broker, and through Chromium's real Web Serial to a pseudo-terminal.
import { browserWithAdapter } from './support/adapter.js';
import { setField, startFrom } from './support/editing.js';
import { expect, partsOf, test } from './support/fixtures.js';
import { textFrame } from './support/kena.js';
import { captureBar, connect, textbox } from './support/live.js';
import { LOGIN, startMosquitto } from './support/mosquitto.js';

const MAC = '02aabbccddee0001';

/** The acquisition OTAC for a continuous stream that is published, by the table of the technical note. */
function streamingOtac(rate) {
  const otac = Buffer.alloc(32);
  otac.write(MAC, 'hex');
  otac.set([otac.length - 9, 0x10, 0x03, 0x24], 8);
  otac.writeUIntLE(rate, 22, 3);
  return otac;
}

test('a built Wilow OTAC reaches mosquitto_sub byte for byte, and a reset asks first', async ({ app }) => {
  const broker = await startMosquitto();
  try {
    await app.button('Build a frame').click();
    await startFrom(app, 'wilow', 'Stream continuously');
    await setField(app, 'wilow.mac', MAC);
    await setField(app, 'wilow.rate', '400');
    await expect(app.button('Send frame')).toBeDisabled();

    await app.button('MQTT').click();
    await textbox(app, 'Broker address').fill(broker.url);
    await textbox(app, 'User name').fill(LOGIN.user);
    await textbox(app, 'Password').fill(LOGIN.password);
    await app.button('Connect').click();
    await expect(captureBar(app)).toContainText('Capturing');
    const message = await broker.listen('+/OTAC');
    await app.button('Send frame').click();
    expect(await message()).toBe(`${MAC.toUpperCase()}/OTAC ${streamingOtac(400).toString('hex')}`);

    await app.tab('Build').click();
    await startFrom(app, 'wilow', 'Reset');
    await app.button('Send frame').click();
    await expect(app.page.getByRole('alertdialog')).toBeVisible();
    expect(broker.log().match(/Received PUBLISH/g)).toHaveLength(1);
  } finally {
    await broker.close();
  }
});

test('an edited KEN-A frame reaches the device with a correct CRC, while the capture grows', async ({ site }) => {
  const { context, device, close } = await browserWithAdapter(site.origin);
  try {
    const app = partsOf(await context.newPage());
    await app.page.goto(site.url);
    await app.protocol.selectOption('kena');
    await connect(app, '0403:6001');
    device.send(textFrame(2, 1, 'valve,off'));
    await expect(app.row(0)).toContainText('valve,off');
    await setField(app, 'kena.text', 'valve,on');

    device.send(textFrame(3, 1, 'later'));
    await expect(app.row(1)).toContainText('later');
    await setField(app, 'kena.to', '9');
    await app.button('Send frame').click();
    await expect.poll(device.heard).toBe(textFrame(2, 9, 'valve,on').toString('hex'));
    await expect(app.row(2)).toContainText(/TX.*valve,on.*ok/);
  } finally {
    await close();
  }
});

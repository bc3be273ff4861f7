import { expectNothingSerious } from './support/axe.js';
import { dataFrame } from './support/bayeos.js';
import { test as base, expect } from './support/fixtures.js';
import { captureBar, sendHex, textbox } from './support/live.js';
import { LOGIN, startMosquitto } from './support/mosquitto.js';

const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  broker: async ({}, use) => {
    const broker = await startMosquitto();
    await use(broker);
    await broker.close();
  },
});

async function submit(app, address, { qos = 0, ...changes } = {}) {
  await app.button('MQTT').click();
  const form = { 'Broker address': address, 'Topics': 'site/+/data, alarm', 'User name': LOGIN.user, 'Password': LOGIN.password, ...changes };
  for (const [name, text] of Object.entries(form)) await textbox(app, name).fill(text);
  await app.page.getByRole('combobox', { name: 'QoS' }).selectOption({ index: qos });
  await app.button('Connect').click();
}

async function connect(app, broker, changes) {
  await submit(app, broker.url, changes);
  await expect(captureBar(app)).toContainText('Capturing');
}

test('messages that match the filters become rows, and the broker hears from the page', async ({ app, broker }) => {
  await connect(app, broker, { 'qos': 1, 'Keep-alive': '1' });
  await broker.publish('site/7/other', dataFrame([0.5]));
  await broker.publish('site/7/data', dataFrame([1.5]), 1);
  await broker.publish('alarm', dataFrame([2.5]));
  await expect(app.row(0)).toContainText(/site\/7\/data.*1\.5/);
  await expect(app.row(1)).toContainText(/alarm.*2\.5/);
  await expect.poll(broker.log).toMatch(/Received PUBACK from framescope/);
  await expect.poll(broker.log).toMatch(/(Received PINGREQ from framescope.*){2}/s);
  await app.button('Disconnect').click();
  await expect.poll(broker.log).toMatch(/Received DISCONNECT from framescope/);
});

test('a published message reaches a subscriber, and is not retained', async ({ app, broker }) => {
  await connect(app, broker);
  const [message, hex] = [await broker.listen('command/#'), dataFrame([3.5]).toString('hex')];
  await textbox(app, 'Topic to publish to').fill('command/+');
  await sendHex(app, hex);
  await expect(app.page.getByRole('alert')).toContainText('cannot hold + or #');
  await textbox(app, 'Topic to publish to').fill('command/7');
  await app.button('Send').click();
  expect(await message()).toBe(`command/7 ${hex}`);
  expect(broker.log()).toMatch(/Received PUBLISH from framescope\w+ \(d0, q0, r0/);
  await expect(app.row(0)).toContainText(/TX.*command\/7/);
});

test('a wrong password and a plain TCP port are explained', async ({ app, broker }) => {
  await submit(app, broker.url, { Password: 'wrong' });
  await expect(app.page.getByRole('alert')).toContainText(/refuse.* the user name or password/);
  await submit(app, broker.plainUrl);
  await expect(app.page.getByRole('alert')).toContainText('protocol websockets');
  await expectNothingSerious(app.page);
});

test('the capture goes on after the broker restarts', async ({ app, broker }) => {
  await connect(app, broker);
  await broker.publish('alarm', dataFrame([1.5]));
  await expect(app.status).toHaveText('1 frame');
  await broker.stop();
  await expect(app.row(1)).toContainText('lost');
  await expect(app.page.getByRole('alert')).toContainText(/Trying again within [248] s/);
  await broker.start();
  await expect(app.row(2)).toContainText('Connected again');
  await broker.publish('alarm', dataFrame([2.5]));
  await expect(app.row(3)).toContainText('2.5');
});

test('credentials are not stored', async ({ app, broker, context }) => {
  await submit(app, `${broker.url}/?token=made-up-token`);
  await expect(captureBar(app)).toContainText('Capturing');
  await broker.publish('alarm', dataFrame([1.5]));
  const stored = async () => JSON.stringify(await context.storageState({ indexedDB: true }));
  await expect.poll(stored).toContain(new URL(broker.url).host);
  expect(await stored()).not.toMatch(new RegExp(`${LOGIN.user}|${LOGIN.password}|made-up-token`));
});

import { expectNothingSerious } from './support/axe.js';
import { withFakePort } from './support/fake-port.js';
import { expect, test } from './support/fixtures.js';
import { ACK, captureBar, connect, reading, sendHex } from './support/live.js';

const IDS = '1a86:7523';

async function connected(app) {
  const port = await withFakePort(app.page);
  await connect(app, IDS);
  return port;
}

test('line errors become rows, and reading goes on', async ({ app }) => {
  const port = await connected(app);
  const errors = { BufferOverrunError: 'Overrun', BreakError: 'Break', FramingError: 'Framing', ParityError: 'Parity', UnknownError: 'system' };
  for (const [at, [name, text]] of Object.entries(errors).entries()) {
    await port.call('fail', name);
    await port.send(reading(at + 0.5));
    await expect(app.row(2 * at)).toContainText(text);
    await expect(app.row(2 * at + 1)).toContainText(`${at}.5`);
  }
  await expect(captureBar(app)).toContainText('5 line errors');

  await port.set({ failsOneWrite: true });
  await sendHex(app, '00');
  await expect(app.frames).toContainText('Sending failed');
  await sendHex(app, ACK);
  await expect.poll(() => port.get('heard')).toBe(ACK);
  await expectNothingSerious(app.page);
  await app.button('Disconnect').click();
  await expect.poll(() => port.get('isOpen')).toBe(false);
});

test('a chosen port opens with the line settings, which are remembered for it', async ({ app }) => {
  const port = await withFakePort(app.page, { granted: false });
  const box = (name) => app.page.getByRole('combobox', { name });
  await app.button('Serial').click();
  await app.protocol.selectOption('bayeos');
  await expect(box('Baud rate')).toHaveValue('38400');
  await box('Baud rate').fill('250000');
  for (const [name, label] of [['Data bits', '7'], ['Parity', 'Even'], ['Stop bits', '2']]) await box(name).selectOption({ label });
  await app.page.getByRole('checkbox', { name: 'DTR' }).uncheck();
  await port.set({ choosesNothing: true });
  await app.button('Choose a port…').click();
  await port.set({ choosesNothing: false });
  await expect(app.page.getByRole('alert')).toHaveCount(0);
  await app.button('Choose a port…').click();
  await expect(captureBar(app)).toContainText('250000 7E2');
  const options = await port.get('options');
  expect(options).toMatchObject({ baudRate: 250000, dataBits: 7, parity: 'even', stopBits: 2, flowControl: 'none' });
  expect(options.bufferSize).toBeGreaterThanOrEqual(256 * 1024);

  await app.page.reload();
  await app.button('Serial').click();
  await app.button('Choose a port…').click();
  await expect.poll(() => port.get('signals')).toEqual([{ dataTerminalReady: false, requestToSend: true }]);
  expect(await port.get('options')).toEqual(options);
});

test('DTR, RTS and break reach the port', async ({ app }) => {
  const port = await connected(app);
  for (const name of ['DTR', 'RTS']) {
    await app.button(name).click();
    await expect(app.button(name)).toHaveAttribute('aria-pressed', 'false');
  }
  await app.button('Break').click();
  const levels = (dataTerminalReady, requestToSend) => ({ dataTerminalReady, requestToSend });
  await expect.poll(() => port.get('signals'))
    .toEqual([levels(true, true), levels(false, true), levels(false, false), { break: true }, { break: false }]);
});

test('the capture resumes when the adapter returns, or is chosen again', async ({ app }) => {
  const port = await connected(app);
  for (const [at, isRemembered] of [true, false].entries()) {
    await port.send(reading(at));
    await expect(app.status).toContainText(`${at + 1} frame`);
    await port.call('unplug');
    await expect(captureBar(app)).toContainText('Interrupted');
    await expect.poll(() => port.get('isOpen')).toBe(false);
    await port.call('plugIn', isRemembered);
    if (!isRemembered) await app.button('Choose a port…').click();
    await expect(captureBar(app)).toContainText('Capturing');
  }
  await port.send(reading(2));
  await expect(app.status).toHaveText('3 frames');
  await expect(app.frames).toContainText(/(unplugged.*Connected again.*){2}/);
});

test('a port that does not open lists the usual causes', async ({ app }) => {
  const port = await withFakePort(app.page);
  await port.set({ refusesToOpen: true });
  await app.button('Serial').click();
  await app.page.getByRole('button', { name: IDS }).click();
  await expect(app.page.getByRole('alert')).toContainText(/Another program.*dialout.*snap connect/);
  await expectNothingSerious(app.page);
});

test('nothing but noise suggests checking the baud rate', async ({ app }) => {
  const port = await connected(app);
  await port.send(Array.from({ length: 600 }, (_, at) => [0x80, 0xf8, 0xe0, 0x98, 0x80][at % 5]));
  await expect(app.page.getByRole('alert')).toContainText('Check the baud rate');
});

test('clearing goes on capturing, and undoing it loses nothing', async ({ app }) => {
  const port = await connected(app);
  await port.send(reading(1), reading(2));
  await expect(app.status).toHaveText('2 frames');
  await app.button('Clear').click();
  await port.send(reading(3));
  await expect(app.status).toHaveText('1 frame');
  await app.button('Undo').click();
  await port.send(reading(4));
  await expect(app.status).toHaveText('4 frames');
});

test('the list follows the end until the user scrolls or selects', async ({ app }) => {
  const port = await connected(app);
  const hundredMore = () => port.send(...Array.from({ length: 100 }, (_, at) => reading(at)));
  await hundredMore();
  await expect(app.row(99)).toBeInViewport();
  await app.frames.hover();
  await app.page.mouse.wheel(0, -5000);
  await expect(app.row(0)).toBeInViewport();
  await hundredMore();
  await expect(app.status).toHaveText('200 frames');
  await expect(app.row(0)).toBeInViewport();

  await app.button('Follow').click();
  await app.row(198).click();
  await hundredMore();
  await expect(app.status).toHaveText('300 frames');
  await expect(app.row(198)).toBeInViewport();
});

test('without Web Serial, the page names the browsers that have it', async ({ app }) => {
  await app.page.evaluate(() => delete Navigator.prototype.serial);
  await app.button('Serial').click();
  await expect(app.page.getByRole('region', { name: 'Port' })).toContainText(/Chrome.*Firefox/);
});

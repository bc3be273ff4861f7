import { expectNothingSerious } from './support/axe.js';
import { loggerDump } from './support/bayeos.js';
import { expect, test } from './support/fixtures.js';
import { firstSeriesOn, plotOf } from './support/plot.js';

async function showPlot(app, dump) {
  await app.open('Roof.db', dump);
  await app.tab('Plot').click();
  const plot = plotOf(app.page);
  await expect(plot.canvas).toBeVisible();
  return plot;
}

const selectedBytes = (app) => app.bytes.getByRole('gridcell', { selected: true });

test('a spike among thousands of points is drawn, and a click on it selects its frame and bytes', async ({ app }) => {
  const plot = await showPlot(app, loggerDump(4000, (number) => [number === 1234 ? 99 : 1, 90_000 + number]));
  const { left, right, top, peak } = await firstSeriesOn(plot.canvas);
  expect((peak - left) / (right - left)).toBeCloseTo(1234 / 4000, 1);
  await plot.canvas.click({ position: { x: peak + 2, y: top } });
  await expect(plot.readout).toContainText('Row 1,234 · 2020-01-01 20:34:00');
  await expect(plot.readout).toContainText('Channel 2 91234');
  await expect(app.row(1234)).toHaveAttribute('aria-selected', 'true');
  await expect(selectedBytes(app)).toHaveText(['00', '00', 'C6', '42']);
  await expectNothingSerious(app.page);
});

test('the keyboard reads values, steps over NaN, zooms, pans and selects', async ({ app }) => {
  const plot = await showPlot(app, loggerDump(41, (number) => [number === 1 ? NaN : number, -number]));
  const press = async (keys, expected) => {
    for (const key of keys) await plot.chart.press(key);
    await expect(plot.readout).toContainText(expected);
  };
  await press(['ArrowRight'], 'Row 0 ');
  await press(['ArrowRight'], 'Row 2 ');
  await press(['ArrowDown', 'Enter'], 'Channel 2 -2');
  await expect(selectedBytes(app)).toHaveText(['00', '00', '00', 'C0']);
  await press(['Home', '+', 'End'], 'Row 20 ');
  await press(['Shift+ArrowRight'], 'Row 25 ');
  await press(['0'], 'Row 40 ');
});

test('dragging zooms to a range, then pans, and the wheel zooms out again', async ({ app }) => {
  const plot = await showPlot(app, loggerDump(101, (number) => [number]));
  const [{ left, right }, box, { mouse }] = [await firstSeriesOn(plot.canvas), await plot.canvas.boundingBox(), app.page];
  const drag = async (from, to) => {
    await mouse.move(box.x + left + from * (right - left), box.y + 100);
    await mouse.down();
    await mouse.move(box.x + left + to * (right - left), box.y + 100, { steps: 3 });
    await mouse.up();
  };
  await drag(0.2, 0.4);
  await plot.chart.press('End');
  await expect(plot.readout).toContainText(/Row (39|40) /);
  await drag(0.75, 0.25);
  await plot.chart.press('End');
  await expect(plot.readout).toContainText(/Row (49|50) /);
  await mouse.wheel(0, 2000);
  await expect(plot.readout).toContainText(/Row (99|100) /);
});

test('the legend hides and isolates series, and the plot follows the filter', async ({ app }) => {
  const plot = await showPlot(app, loggerDump(20, (number) => [number, 2 * number, 3 * number]));
  const expectRead = async (lines) => {
    await plot.chart.press('Home');
    await expect(plot.readout.locator('p')).toHaveText(lines);
  };
  await plot.series('Channel 1').click();
  await expectRead([/Row 0/, 'Channel 2 0', 'Channel 3 0']);
  await plot.series('Channel 3').dblclick();
  await app.filter.fill('index >= 5');
  await expectRead([/Row 5/, 'Channel 3 15']);
  await plot.series('Channel 3').press('Shift+Enter');
  await expectRead([/Row 5/, 'Channel 1 5', 'Channel 2 10', 'Channel 3 15']);
});

test('a clock that jumps back is closed up, unless the user wants true time', async ({ app }) => {
  const dump = loggerDump(200, (number) => [number]);
  for (let record = 100; record < 200; record++) dump.writeUInt32LE(60 * record, record * (dump.length / 200));
  const plot = await showPlot(app, dump);
  await expect(plot.panel).toContainText('The clock goes back 20 years');
  expect((await firstSeriesOn(plot.canvas)).peak).toBeGreaterThan(500);
  await app.page.getByRole('combobox', { name: 'Horizontal axis' }).selectOption('True time');
  await expect(plot.panel).not.toContainText('goes back');
  await expect.poll(async () => (await firstSeriesOn(plot.canvas)).peak).toBeLessThan(100);
});

test('any numeric field can be plotted', async ({ app }) => {
  await app.input.fill('FB A1 B2 F5 FE\nFB A7 B1 F5 FE');
  await app.byte(1).click();
  await app.button('Plot').click();
  const plot = plotOf(app.page);
  await plot.chart.press('Home');
  await plot.chart.press('ArrowDown');
  await plot.chart.press('Enter');
  await expect(selectedBytes(app)).toHaveText(['A7']);
  await app.button('kena.from').click();
  await expect(plot.panel).toContainText('No samples');
});

test.describe('on a dense screen', () => {
  test.use({ deviceScaleFactor: 2 });

  test('the canvas has a pixel for each of the screen, grows, and takes the theme', async ({ app }) => {
    const plot = await showPlot(app, loggerDump(10, (number) => [number]));
    const corner = () => plot.canvas.evaluate((canvas) => canvas.getContext('2d').getImageData(0, 0, 1, 1).data[0]);
    const small = await plot.canvas.boundingBox();
    await expect(plot.canvas).toHaveJSProperty('width', 2 * small.width);
    await app.button('Enlarge the plot').click();
    await expect.poll(async () => (await plot.canvas.boundingBox()).height).toBeGreaterThan(1.5 * small.height);
    expect(await corner()).toBe(255);
    await app.page.emulateMedia({ colorScheme: 'dark' });
    await expect.poll(corner).toBeLessThan(50);
    await expectNothingSerious(app.page);
  });
});

test('the plot and the statistics follow a live capture', async ({ app }) => {
  await app.button('Demo').click();
  await app.tab('Plot').click();
  const plot = plotOf(app.page);
  const expectToGrow = async (number) => {
    const first = await number();
    await expect.poll(number).toBeGreaterThan(first + 4);
  };
  await plot.chart.press('Home');
  await plot.chart.press('End');
  await expectToGrow(async () => Number((await plot.readout.textContent()).match(/Row (\d+)/)[1]));
  await app.tab('Statistics').click();
  await expectToGrow(async () => Number.parseInt(await app.page.locator('.tile').first().textContent(), 10));
});

// Times a redraw of a million points in the built site, and checks that one spike among them is drawn.
// Usage: scripts/build && node benches/plot.js [POINTS]
import { chromium } from '@playwright/test';
import { loggerDump } from '../tests/browser/support/bayeos.js';
import { launchOptions } from '../tests/browser/support/chromium.js';
import { partsOf } from '../tests/browser/support/fixtures.js';
import { firstSeriesOn, plotOf } from '../tests/browser/support/plot.js';
import { serveSite } from '../tests/browser/support/site.js';

const POINTS = Number(process.argv[2] ?? 1_000_000);
const SPIKE = Math.floor(POINTS * 0.37);
const REDRAWS = 15;
const BUDGET_MILLIS = 100;

/** Resets the zoom, and returns the milliseconds until the whole series is decimated, painted and rasterised. */
function redraw(chart) {
  return chart.evaluate(async (element) => {
    const canvas = element.querySelector('canvas');
    const press = (key) => new Promise((resolve) => {
      const observer = new MutationObserver(() => {
        observer.disconnect();
        canvas.getContext('2d').getImageData(0, 0, 1, 1);
        resolve();
      });
      observer.observe(canvas, { attributeFilter: ['width'] });
      element.dispatchEvent(new KeyboardEvent('keydown', { key, bubbles: true }));
    });
    await press('+');
    await new Promise(requestAnimationFrame);
    const start = performance.now();
    await press('0');
    return performance.now() - start;
  });
}

const site = await serveSite();
const browser = await chromium.launch(launchOptions);
try {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, deviceScaleFactor: 2 });
  page.setDefaultTimeout(300_000);
  await page.goto(site.url);
  const [app, plot] = [partsOf(page), plotOf(page)];
  const value = (number) => (number === SPIKE ? 4 : Math.sin((20 * number) / POINTS) + 0.2 * Math.sin(number ** 2));
  await app.open('Noise.db', loggerDump(POINTS, (number) => [value(number)]));
  await app.tab('Plot').click();
  await plot.canvas.waitFor();

  const times = [];
  while (times.length < REDRAWS) times.push(await redraw(plot.chart));
  times.sort((one, other) => one - other);
  const [median, slowest] = [times[(REDRAWS - 1) / 2], times.at(-1)];
  console.log(`Redraw of ${POINTS.toLocaleString('en')} points: median ${median.toFixed(1)} ms, slowest ${slowest.toFixed(1)} ms`);

  const { left, right, peak } = await firstSeriesOn(plot.canvas);
  const isDrawn = Math.abs((peak - left) / (right - left) - SPIKE / POINTS) < 0.02;
  console.log(isDrawn ? 'The spike is drawn' : 'The spike is missing');
  if (median >= BUDGET_MILLIS) console.log(`That is over the budget of ${BUDGET_MILLIS} ms`);
  process.exitCode = isDrawn && median < BUDGET_MILLIS ? 0 : 1;
} finally {
  await browser.close();
  site.close();
}

// Times large captures in the built site, and the same filter in the release command line.
// Usage: scripts/bench page
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { chromium, expect } from '@playwright/test';
import { launchOptions } from '../tests/browser/support/chromium.js';
import { partsOf } from '../tests/browser/support/fixtures.js';
import { serveSite } from '../tests/browser/support/site.js';
import { writeBaySerial } from './captures.js';

const FILTER = 'sample > 1e9';
const RUNS = 3;
const MB = 1e6;

/** Runs in the page. Measures from the choice of a file until the status says `done` and the progress bar is gone. */
function watch(done) {
  const result = { longestTask: 0 };
  let start;
  addEventListener('change', () => { start = performance.now(); }, { capture: true });
  new PerformanceObserver((tasks) => {
    result.longestTask = Math.max(result.longestTask, ...tasks.getEntries().map((task) => task.duration));
  }).observe({ type: 'longtask' });
  window.measured = new Promise((resolve) => {
    new MutationObserver(async () => {
      if (start && document.querySelector('[data-row]')) result.firstRows ??= performance.now() - start;
      if (!document.querySelector('[role=status]').textContent.includes(done) || document.querySelector('progress')) return;
      result.total ??= performance.now() - start;
      const { memory } = await (await import(new URL('framescope-page.js', location.href))).default();
      setTimeout(() => resolve({ ...result, memory: memory.buffer.byteLength }), 100);
    }).observe(document.body, { subtree: true, childList: true, characterData: true });
  });
}

async function openOnce(browser, url, capture, filter) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.goto(url);
  const app = partsOf(page);
  await app.input.waitFor();
  if (filter) {
    await app.input.fill('01 24 09');
    await app.filter.fill(filter);
  }
  await page.evaluate(watch, filter ? `${capture.planted} rows shown` : `${capture.frames.toLocaleString('en')} frames`);
  await page.locator('input[type=file]').setInputFiles(capture.file);
  const result = await page.evaluate(() => window.measured);
  if (!filter) {
    await app.frames.evaluate((grid) => grid.scrollTo(0, grid.scrollHeight));
    await expect(app.row(capture.frames - 1)).toBeInViewport();
  }
  await page.close();
  return result;
}

async function medianOf(run) {
  const results = [];
  while (results.length < RUNS) results.push(await run());
  const longestTask = Math.max(...results.map((result) => result.longestTask ?? 0));
  return { ...results.sort((one, other) => one.total - other.total)[(RUNS - 1) / 2], longestTask };
}

function natively(capture) {
  const start = performance.now();
  execFileSync('target/release/framescope', ['decode', capture.file, '--filter', FILTER, '--output', 'stats'], { stdio: 'ignore' });
  return { total: performance.now() - start };
}

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'framescope-bench-'));
const captureOf = (frames) => ({ file: `${folder}/${frames}.bin`, ...writeBaySerial(`${folder}/${frames}.bin`, frames) });
const site = await serveSite();
const browser = await chromium.launch(launchOptions);
try {
  const [small, filtered, large] = [330_000, 561_000, 3_300_000].map(captureOf);
  const native = await medianOf(() => natively(filtered));
  const inPage = await medianOf(() => openOnce(browser, site.url, filtered, FILTER));
  const tenth = await medianOf(() => openOnce(browser, site.url, small));
  const whole = await medianOf(() => openOnce(browser, site.url, large));
  const size = `${Math.round(large.bytes / MB)} MB`;
  const line = (measured, target) => ({ measured, target });
  console.table({
    'Filter on 561,000 frames': line(`${inPage.total.toFixed(0)} ms, ${(inPage.total / native.total).toFixed(1)} times native`, '3 times'),
    [`${size}: first rows`]: line(`${whole.firstRows.toFixed(0)} ms`, '500 ms'),
    [`${size}: all rows`]: line(`${whole.total.toFixed(0)} ms, ${(whole.total / tenth.total).toFixed(1)} times a tenth`, '12 times'),
    [`${size}: longest task`]: line(whole.longestTask ? `${whole.longestTask} ms` : 'under 50 ms', '100 ms'),
    [`${size}: WebAssembly memory`]: line(`${Math.round(whole.memory / MB)} MB`, `${Math.round((large.bytes + 16 * large.frames) / MB) + 64} MB`),
  });
} finally {
  await browser.close();
  site.close();
  fs.rmSync(folder, { recursive: true });
}

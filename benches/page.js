// Times large captures in the built site, and the same filter in the release command line.
// Usage: scripts/bench page
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium, expect } from '@playwright/test';
import { launchOptions } from '../tests/browser/support/chromium.js';
import { partsOf } from '../tests/browser/support/fixtures.js';
import { serveSite } from '../tests/browser/support/site.js';
import { writeBaySerial, writeHexLines, writeLoggerDump, writeMqttPcap } from './captures.js';

const FILTER = 'sample > 1e9';
const RUNS = 5;
/** A person takes a while to choose a file, in which the page finishes installing itself. */
const SETTLING_MILLIS = 1000;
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
  await sleep(SETTLING_MILLIS);
  await page.locator('input[type=file]').setInputFiles(capture.file);
  const result = await page.evaluate(() => window.measured);
  if (!filter) {
    await app.frames.evaluate((grid) => grid.scrollTo(0, grid.scrollHeight));
    await expect(app.row(capture.frames - 1)).toBeInViewport();
  }
  await page.close();
  return result;
}

/** The median of each figure, but the longest task of all runs. */
async function repeated(run) {
  const results = [];
  while (results.length < RUNS) results.push(await run());
  const sorted = (key) => results.map((result) => result[key]).sort((one, other) => one - other);
  const medians = Object.keys(results[0]).map((key) => [key, sorted(key)[(RUNS - 1) / 2]]);
  return { ...Object.fromEntries(medians), longestTask: sorted('longestTask').at(-1) };
}

const decode = (options, output = 'ignore') => execFileSync('target/release/framescope', ['decode', ...options], { stdio: ['ignore', output, 'ignore'] });

/** The best of three, once the browser has come to rest. */
async function natively(capture) {
  await sleep(SETTLING_MILLIS);
  return Math.min(...[1, 2, 3].map(() => {
    const start = performance.now();
    decode([capture.file, '--filter', FILTER, '--output', 'stats']);
    return performance.now() - start;
  }));
}

function writeSaved(file, frames) {
  writeBaySerial(`${file}.bin`, frames);
  const output = fs.openSync(file, 'w');
  decode([`${file}.bin`, '--output', 'pcapng'], output);
  fs.closeSync(output);
}

/** How many frames make about 100 MB in each format. */
const FORMATS = [
  ['raw bytes', writeBaySerial, 3_300_000],
  ['lines of hex', writeHexLines, 1_100_000],
  ['logger dump', writeLoggerDump, 3_230_000],
  ['saved capture', writeSaved, 1_190_000],
  ['pcap of MQTT', writeMqttPcap, 1_010_000],
];

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'framescope-bench-'));
function captureOf(write, frames) {
  const file = path.join(folder, 'capture');
  return { file, frames, planted: write(file, frames)?.planted, bytes: fs.statSync(file).size };
}

const site = await serveSite();
const browser = await chromium.launch(launchOptions);
try {
  const filtered = captureOf(writeBaySerial, 561_000);
  // In pairs, since a machine's speed may drift.
  const { total, native, ratio } = await repeated(async () => {
    const [native, { total }] = [await natively(filtered), await openOnce(browser, site.url, filtered, FILTER)];
    return { total, native, ratio: total / native };
  });
  console.log(`Filter on 561,000 frames: ${total.toFixed(0)} ms against ${native.toFixed(0)} ms natively, ${ratio.toFixed(1)} times (target: 3)`);

  const table = { target: { 'first rows, ms': 500, 'times a tenth': 12, 'longest task, ms': 100 } };
  for (const [name, write, frames] of FORMATS) {
    const measure = async (capture) => ({ ...capture, ...await repeated(() => openOnce(browser, site.url, capture)) });
    const tenth = await measure(captureOf(write, frames / 10));
    const whole = await measure(captureOf(write, frames));
    table[`${name}, ${Math.round(whole.bytes / MB)} MB`] = {
      'first rows, ms': Math.round(whole.firstRows),
      'all rows, ms': Math.round(whole.total),
      'times a tenth': Number((whole.total / tenth.total).toFixed(1)),
      'longest task, ms': whole.longestTask || 'under 50',
      'memory, MB': Math.round(whole.memory / MB),
      'allowed, MB': Math.round((whole.bytes + 16 * frames) / MB) + 64,
    };
  }
  console.table(table);
} finally {
  await browser.close();
  site.close();
  fs.rmSync(folder, { recursive: true });
}

// Playwright drives only its own build of Firefox, so the installed one is driven by Puppeteer.
import { execFileSync } from 'node:child_process';
import puppeteer from 'puppeteer-core';
import { expect, test } from './support/fixtures.js';

test('paste, decode and links work in Firefox', async ({ site }) => {
  const executablePath = process.env.FIREFOX ?? execFileSync('sh', ['-c', 'command -v firefox-esr || command -v firefox']).toString().trim();
  const browser = await puppeteer.launch({ browser: 'firefox', executablePath, defaultViewport: { width: 1440, height: 900 } });
  const text = (page, selector) => expect.poll(() => page.evaluate((css) => document.querySelector(css)?.textContent ?? '', selector));
  const withControl = async (page, key) => {
    await page.keyboard.down('Control');
    await page.keyboard.press(key);
    await page.keyboard.up('Control');
  };
  try {
    const page = await browser.newPage();
    await page.goto(site.url);
    await text(page, '[role=status]').toMatch(/^0 frames/);
    await page.type('#input', 'FB A1 B2 FD 48 69 FE\n');
    for (const key of 'acvv') await withControl(page, key);
    await text(page, '[role=status]').toMatch(/^2 frames/);
    await page.click('#byte-4');
    await page.click('#share');
    await text(page, '[role=dialog]').toContain('characters');

    const other = await browser.newPage();
    await other.goto(await page.$eval('[aria-label=Link]', (input) => input.value));
    await text(other, '[role=treeitem][aria-selected=true]').toContain('Hi');
  } finally {
    await browser.close();
  }
});

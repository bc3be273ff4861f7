import { defineConfig } from '@playwright/test';
import { launchOptions } from './tests/browser/support/chromium.js';

export default defineConfig({
  testDir: 'tests/browser',
  timeout: 90_000,
  expect: { timeout: 15_000 },
  workers: 1,
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  use: { launchOptions, viewport: { width: 1440, height: 900 }, permissions: ['clipboard-read', 'clipboard-write'] },
});

// The installed Chromium: the one on PATH, or the one that $CHROMIUM names.
import { execFileSync } from 'node:child_process';

export const launchOptions = {
  executablePath: process.env.CHROMIUM ?? execFileSync('which', ['chromium']).toString().trim(),
  args: ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'],
};

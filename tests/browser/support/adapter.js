// Chromium's own Web Serial without hardware. umockdev shows the browser a /sys that holds a single USB adapter,
// 0403:6001, whose device node is a pseudo-terminal. No real port is visible.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { chromium } from '@playwright/test';
import { launchOptions } from './chromium.js';

const RELAY = fileURLToPath(new URL('pty_relay.py', import.meta.url));
const ADAPTER = { name: 'Loopback', vendor_id: 0x0403, product_id: 0x6001, serial_number: 'FS0001' };
// Chromium would fork for its network service. If another thread holds umockdev's lock just then, the child hangs.
const NO_FORK = '--enable-features=NetworkServiceInProcess2';

async function put(file, text) {
  await fs.mkdir(path.dirname(file), { recursive: true });
  await fs.writeFile(file, text);
}

async function mockSysfs(sys, node) {
  const hex = (id) => id.toString(16).padStart(4, '0');
  const uevent = {
    DEVNAME: node,
    SUBSYSTEM: 'tty',
    // The numbers of ttyS0: Chromium passes over devices whose driver is not of the type "serial".
    MAJOR: 4,
    MINOR: 64,
    ID_VENDOR_ID: hex(ADAPTER.vendor_id),
    ID_MODEL_ID: hex(ADAPTER.product_id),
    ID_MODEL_ENC: ADAPTER.name,
    ID_SERIAL_SHORT: ADAPTER.serial_number,
  };
  const [device, ttys] = [path.join(sys, 'devices/adapter/ttyUSB0'), path.join(sys, 'class/tty')];
  await put(path.join(device, 'uevent'), Object.entries(uevent).map((entry) => `${entry.join('=')}\n`).join(''));
  await Promise.all([ttys, path.join(sys, 'bus')].map((folder) => fs.mkdir(folder, { recursive: true })));
  await fs.symlink(path.relative(device, ttys), path.join(device, 'subsystem'));
  await fs.symlink(path.relative(ttys, device), path.join(ttys, 'ttyUSB0'));
}

/** A browser in which `origin` has been granted the adapter, and the device at the other end of its line. */
export async function browserWithAdapter(origin) {
  const relay = spawn('python3', [RELAY]);
  const node = String((await once(relay.stderr, 'data'))[0]).trim();
  if (!node.startsWith('/dev/pts/')) throw new Error(`no pseudo-terminal: ${node}`);
  const heard = [];
  relay.stdout.on('data', (chunk) => heard.push(chunk));

  const folder = await fs.mkdtemp(path.join(os.tmpdir(), 'framescope-adapter-'));
  const grants = { [`${origin},*`]: { setting: { 'chosen-objects': [ADAPTER] } } };
  const preferences = { profile: { content_settings: { exceptions: { serial_chooser_data: grants } } } };
  await put(path.join(folder, 'profile/Default/Preferences'), JSON.stringify(preferences));
  await mockSysfs(path.join(folder, 'sys'), node);
  const context = await chromium.launchPersistentContext(path.join(folder, 'profile'), {
    ...launchOptions,
    args: [...launchOptions.args, NO_FORK],
    viewport: { width: 1440, height: 900 },
    env: { ...process.env, UMOCKDEV_DIR: folder, LD_PRELOAD: 'libumockdev-preload.so.0' },
  });

  const device = {
    send: (...parts) => relay.stdin.write(Buffer.concat(parts.map((part) => Buffer.from(part)))),
    /** All that the page has sent, as hex. */
    heard: () => Buffer.concat(heard).toString('hex'),
    /** Stops taking bytes, as flow control does, or goes on. */
    stall: (stalls) => relay.kill(stalls ? 'SIGSTOP' : 'SIGCONT'),
    unplug: () => relay.kill('SIGKILL'),
  };
  const close = async () => {
    device.unplug();
    await context.close();
    await fs.rm(folder, { recursive: true, force: true, maxRetries: 3 });
  };
  return { context, device, close };
}

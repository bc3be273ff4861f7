// A real Mosquitto on free loopback ports: one for WebSocket, and one for plain MQTT, which its own clients use.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs/promises';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { expect } from '@playwright/test';

export const LOGIN = { user: 'gauge', password: 'made-up-secret' };

const run = promisify(execFile);
const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` };

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => net.createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

export async function startMosquitto() {
  const folder = await fs.mkdtemp(path.join(os.tmpdir(), 'framescope-broker-'));
  const [configuration, passwords] = ['mosquitto.conf', 'passwords'].map((name) => path.join(folder, name));
  const [plainPort, socketPort] = await freePorts(2);
  await run('mosquitto_passwd', ['-c', '-b', passwords, LOGIN.user, LOGIN.password]);
  await fs.writeFile(configuration, [
    `user ${os.userInfo().username}`, `password_file ${passwords}`, 'log_dest stderr', 'log_type all',
    `listener ${plainPort} 127.0.0.1`,
    `listener ${socketPort} 127.0.0.1`, 'protocol websockets', 'socket_domain ipv4', '',
  ].join('\n'));

  let server;
  let log = '';
  const client = ['-h', '127.0.0.1', '-p', plainPort, '-u', LOGIN.user, '-P', LOGIN.password];
  const broker = {
    url: `ws://127.0.0.1:${socketPort}`,
    plainUrl: `ws://127.0.0.1:${plainPort}`,
    /** Since it last started. */
    log: () => log,
    async start() {
      log = '';
      server = spawn('mosquitto', ['-c', configuration], { env });
      server.stderr.on('data', (text) => { log += text; });
      await expect.poll(broker.log).toMatch(/running/);
    },
    async stop() {
      if (server.kill('SIGKILL')) await once(server, 'exit');
    },
    async publish(topic, payload, qos = 0) {
      const publishing = run('mosquitto_pub', [...client, '-q', qos, '-t', topic, '-s']);
      publishing.child.stdin.end(payload);
      await publishing;
    },
    /** Subscribes, and gives a function that waits for the first message, as "topic hex". */
    async listen(topic) {
      const message = run('mosquitto_sub', [...client, '-i', 'listener', '-t', topic, '-C', 1, '-W', 60, '-F', '%t %x']);
      await expect.poll(broker.log).toContain('SUBACK to listener');
      return async () => (await message).stdout.trim();
    },
    async close() {
      await broker.stop();
      await fs.rm(folder, { recursive: true, force: true });
    },
  };
  await broker.start();
  return broker;
}

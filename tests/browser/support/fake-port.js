// A stand-in for Web Serial, for what a pseudo-terminal cannot do: the chooser, line errors, signals and replugging.
// It is built on real streams, so it is as strict about their locks as the specification.

/** Runs in the page, and leaves its controls in `window.fake`. */
function install({ granted }) {
  const fail = (name, message = name) => new DOMException(message, name);
  const serial = new EventTarget();

  class Port {
    #open = false;
    #readable = null;
    #writable = null;
    #source = null;
    #early = [];
    isGone = false;

    getInfo() { return { usbVendorId: 0x1a86, usbProductId: 0x7523 }; }

    async open(options) {
      if (this.#open) throw fail('InvalidStateError', 'The port is already open.');
      if (this.isGone || fake.refusesToOpen) throw fail('NetworkError', 'Failed to open serial port.');
      this.#open = true;
      Object.assign(fake, { options, isOpen: true });
    }

    async close() {
      if (!this.#open) throw fail('InvalidStateError');
      if (this.#readable?.locked || this.#writable?.locked) throw new TypeError('A stream is locked.');
      this.#open = fake.isOpen = false;
      this.#readable = this.#writable = null;
    }

    get readable() {
      if (!this.#open || this.isGone) return null;
      this.#readable ??= new ReadableStream({
        start: (source) => {
          this.#source = source;
          this.#early.splice(0).forEach((chunk) => source.enqueue(chunk));
        },
        cancel: () => { this.#readable = null; },
      });
      return this.#readable;
    }

    get writable() {
      if (!this.#open || this.isGone) return null;
      this.#writable ??= new WritableStream({
        write: (chunk) => {
          if (fake.failsOneWrite) {
            [fake.failsOneWrite, this.#writable] = [false, null];
            throw fail('UnknownError', 'The system refused the write.');
          }
          fake.heard += Array.from(chunk, (byte) => byte.toString(16).padStart(2, '0')).join('');
        },
      });
      return this.#writable;
    }

    async setSignals(signals) {
      if (!this.#open) throw fail('InvalidStateError');
      fake.signals.push({ ...signals });
    }

    receive(chunk) {
      if (this.#readable) this.#source.enqueue(chunk);
      else this.#early.push(chunk);
    }

    breakStream(name) {
      this.#readable = null;
      this.#source.error(fail(name));
    }
  }

  let port = new Port();
  const announce = (type) => serial.dispatchEvent(Object.defineProperty(new Event(type), 'target', { value: port }));
  const fake = {
    heard: '',
    signals: [],
    send: (bytes) => port.receive(Uint8Array.from(bytes)),
    fail: (name) => port.breakStream(name),
    unplug() {
      port.isGone = true;
      port.breakStream('NetworkError');
      announce('disconnect');
    },
    /** The browser forgets an adapter that has no serial number. */
    plugIn(isRemembered) {
      [port, granted] = [new Port(), isRemembered];
      if (granted) announce('connect');
    },
  };
  serial.getPorts = async () => (granted && !port.isGone ? [port] : []);
  serial.requestPort = async () => {
    if (fake.choosesNothing) throw fail('NotFoundError');
    granted = true;
    return port;
  };
  Object.defineProperty(navigator, 'serial', { value: serial });
  window.fake = fake;
}

/** Reloads the page with the fake in place. */
export async function withFakePort(page, { granted = true } = {}) {
  await page.addInitScript(install, { granted });
  await page.reload();
  const call = (name, argument) => page.evaluate(([name, argument]) => window.fake[name](argument), [name, argument]);
  return {
    call,
    send: (...parts) => call('send', parts.flatMap((part) => [...part])),
    get: (name) => page.evaluate((name) => window.fake[name], name),
    set: (values) => page.evaluate((values) => { Object.assign(window.fake, values); }, values),
  };
}

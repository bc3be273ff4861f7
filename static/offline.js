// Installs the service worker, and loads a new version only where that interrupts nothing.

/** @param {Promise<unknown>} loaded Settles once the page has all its files. */
export async function workOffline(loaded) {
  if (!('serviceWorker' in navigator)) return;
  let isUntouched = true;
  for (const name of ['pointerdown', 'keydown', 'input', 'paste', 'drop']) {
    addEventListener(name, () => { isUntouched = false; }, { capture: true, once: true });
  }
  const registration = await navigator.serviceWorker.register('service-worker.js');

  const watch = () => {
    const next = registration.installing;
    next?.addEventListener('statechange', () => {
      if (next.state !== 'installed' || !navigator.serviceWorker.controller) return;
      if (isUntouched) location.reload();
      else document.getElementById('update')?.removeAttribute('hidden');
    });
  };
  registration.addEventListener('updatefound', watch);
  watch();

  await Promise.allSettled([loaded]);
  navigator.serviceWorker.controller?.postMessage('loaded');
}

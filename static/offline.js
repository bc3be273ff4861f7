// Installs the service worker, and lets a new version take over only where that interrupts nothing.

export async function workOffline() {
  if (!('serviceWorker' in navigator)) return;
  let isUntouched = true;
  for (const name of ['pointerdown', 'keydown', 'input', 'paste', 'drop']) {
    addEventListener(name, () => { isUntouched = false; }, { capture: true, once: true });
  }
  const registration = await navigator.serviceWorker.register('service-worker.js');

  const announce = () => document.getElementById('update')?.removeAttribute('hidden');
  // A page has all its files from the start, so other tabs run on undisturbed when the worker changes.
  const takeOver = () => {
    if (!registration.waiting || !navigator.serviceWorker.controller) return;
    if (!isUntouched) return announce();
    const reload = () => (isUntouched ? location.reload() : announce());
    navigator.serviceWorker.addEventListener('controllerchange', reload, { once: true });
    registration.waiting.postMessage('take over');
  };
  const watch = () => registration.installing?.addEventListener('statechange', takeOver);
  registration.addEventListener('updatefound', watch);
  watch();
  takeOver();
}

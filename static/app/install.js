// Registers the service worker, which the policy of index.html forbids that page to do.
const PATIENCE_MS = 10_000;
const status = document.getElementById("install-status");
const button = document.getElementById("install");

/** Resolves once the worker has its copy of the page. */
async function prepare() {
  const { installing } = await navigator.serviceWorker.register("service-worker.js");
  while (installing && !["activated", "redundant"].includes(installing.state)) {
    await new Promise((changed) => installing.addEventListener("statechange", changed, { once: true }));
  }
  if (!(await caches.match("./"))) throw new Error("No copy was kept.");
}

function offerInstall(offer) {
  offer.preventDefault();
  button.hidden = false;
  button.onclick = () => {
    button.hidden = true;
    offer.prompt();
  };
}

function report(text) {
  status.textContent = text;
}

if (status) {
  addEventListener("beforeinstallprompt", offerInstall);
  prepare().then(
    () => report("Ready. In this browser, SecurePass now opens offline."),
    () =>
      report(
        "This did not work. It needs a connection, an https address, and site data allowed. Check those, then reload.",
      ),
  );
} else {
  const openPage = () => location.replace("./");
  setTimeout(openPage, PATIENCE_MS);
  prepare().then(openPage, openPage);
}

// Keeps a copy of the page, so that it opens offline. It fetches that one address, and never touches the vault.
const PAGE = self.registration.scope;
const CACHE = "securepass";
const PATIENCE_MS = 3000;

/** Whether our last script is there, and ends. A host may add things after it. */
function isWhole(page) {
  const start = page.indexOf('<script id="securepass">');
  return start >= 0 && page.includes("</script>", start);
}

/** A host's error page, or a download that broke off, must not replace the copy. */
async function fetchRelease() {
  const response = await fetch(PAGE, { cache: "no-cache" });
  const bytes = await response.arrayBuffer();
  const text = new TextDecoder().decode(bytes);
  if (!response.ok || !isWhole(text)) {
    throw new Error("The host did not send SecurePass.");
  }
  // Made anew, since browsers refuse a response that came through a redirect.
  return new Response(bytes, { headers: response.headers });
}

async function keep(release) {
  const copy = release.clone();
  await (await caches.open(CACHE)).put(PAGE, copy);
}

/** The host's release if it comes soon, else the copy. A late release is kept for the next time. */
async function open(event) {
  const fetching = fetchRelease();
  event.waitUntil(fetching.then(keep).catch(() => {}));
  const copy = await caches.match(PAGE, { cacheName: CACHE }).catch(() => undefined);
  if (!copy) return fetching;
  const patience = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, copy));
  return Promise.race([fetching.catch(() => copy), patience]);
}

self.addEventListener("install", (event) => {
  self.skipWaiting();
  event.waitUntil(fetchRelease().then(keep));
});

self.addEventListener("fetch", (event) => {
  if (event.request.mode !== "navigate") return;
  // Some hosts drop ".html" from addresses.
  const name = event.request.url.slice(PAGE.length).replace(/(\.html)?([?#].*)?$/, "");
  if (name === "" || name === "index") event.respondWith(open(event));
  if (name === "start") event.respondWith(Response.redirect(PAGE));
  if (name === "install") event.respondWith(fetch(event.request).catch(() => Response.redirect(PAGE)));
});

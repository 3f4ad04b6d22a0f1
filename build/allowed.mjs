// The audit's allow-list. "a.b" is a member of a global, and ".b" a guarded property of any object.

const words = (text) => text.trim().split(/\s+/);

/** Every module may name these: the language's own globals, and the browser's that carry nothing out. */
export const PURE = words(`
  undefined NaN Infinity Object Array String Number Boolean BigInt Symbol RegExp Date Math JSON Intl Promise
  Map Set WeakMap WeakSet WeakRef Error RangeError TypeError SyntaxError ArrayBuffer DataView
  Uint8Array Uint8ClampedArray Uint16Array Uint32Array Int8Array Int16Array Int32Array Float32Array Float64Array
  BigInt64Array BigUint64Array encodeURIComponent decodeURIComponent atob btoa structuredClone
  TextEncoder TextDecoder URL URLSearchParams Blob File Response CompressionStream DecompressionStream
  AbortController AbortSignal MessageChannel globalThis.scheduler performance.now queueMicrotask
  setTimeout clearTimeout setInterval clearInterval
`);

/** Modules of src/ui may name these too. */
export const DRAWING = words(`
  document.body document.documentElement document.activeElement document.forms
  document.hidden document.hasFocus document.getElementById document.querySelector document.querySelectorAll
  document.addEventListener document.removeEventListener document.getAnimations
  addEventListener removeEventListener matchMedia getSelection getComputedStyle innerHeight innerWidth
  devicePixelRatio requestAnimationFrame cancelAnimationFrame CSS Event MutationObserver ResizeObserver
  Element HTMLElement HTMLDialogElement HTMLInputElement
`);

/** A global among these is a way to many others, so the audit goes by the member that is named. */
export const HOLDERS = words("document navigator location history performance globalThis");

/** Properties that only a door may name, on whatever object. Some are allowed to none. */
export const GUARDED = words(`
  ownerDocument defaultView contentWindow contentDocument opener location cookie constructor random
  innerHTML outerHTML insertAdjacentHTML setHTML setHTMLUnsafe srcdoc createElement createElementNS
  setAttributeNS setAttributeNode execCommand submit requestSubmit formAction src srcset srcObject
  createObjectURL postMessage subtle getFileHandle getDirectoryHandle createWritable removeEntry
  view getRootNode navigator clipboard localStorage sessionStorage indexedDB setData download spellcheck
`);

/** Properties that make up an address. Anyone may read them, and only a door may set them. */
export const ADDRESS_PARTS = words("href protocol host hostname pathname search hash ping action");

/** The attributes that `setAttribute` may be given by name. */
export const ATTRIBUTES = /^(aria-\w+|data-[\w-]+|hidden|role|title|viewBox|d|width|height|translate)$/;

const UI = /^src\/(ui\/|main\.ts|generator-page\.ts)/;
const STORAGE = /^src\/(storage\/|main\.ts)/;

/** Each door: what it may name beyond PURE, and the modules that may import it. */
export const DOORS = {
  "src/doors/browser.ts": {
    names: "location.protocol location.host location.hostname navigator.userAgent navigator.language",
    users: UI,
  },
  "src/doors/camera.ts": { names: "navigator.mediaDevices .srcObject", users: /^src\/ui\/qr\// },
  "src/doors/clipboard.ts": {
    names: "navigator.clipboard navigator.permissions navigator.userActivation ClipboardItem",
    users: UI,
  },
  "src/doors/database.ts": {
    names: "indexedDB globalThis.indexedDB IDBKeyRange navigator.storage navigator.storageBuckets .indexedDB",
    users: STORAGE,
  },
  "src/doors/download.ts": { names: "document.createElement .createObjectURL .href= .download", users: UI },
  "src/doors/folder.ts": {
    names: "globalThis.showDirectoryPicker .getFileHandle .createWritable .removeEntry",
    users: STORAGE,
  },
  "src/doors/history.ts": { names: "history.pushState history.back", users: UI },
  "src/doors/links.ts": { names: "document.createElement .href=", users: UI },
  "src/doors/local-storage.ts": { names: "localStorage", users: STORAGE },
  "src/doors/passkeys.ts": {
    names: "navigator.credentials PublicKeyCredential globalThis.PublicKeyCredential isSecureContext",
    users: UI,
  },
  "src/doors/pictures.ts": {
    names: "createImageBitmap OffscreenCanvas document.createElement",
    users: /^src\/ui\/qr\//,
  },
  "src/doors/print.ts": { names: "print", users: UI },
  "src/doors/share.ts": { names: "navigator.share navigator.canShare", users: UI },
  "src/doors/tabs.ts": { names: "BroadcastChannel .postMessage globalThis.navigator.locks", users: STORAGE },
  "src/doors/webassembly.ts": { names: "WebAssembly", users: /^src\/crypto\/own\// },
};

/** The door to Web Crypto is the top of src/crypto. It sends nothing, so anyone may import it. */
export const WEB_CRYPTO = {
  path: /^src\/crypto\/(?!bytes\.ts)[^/]+$/,
  names: "crypto globalThis.crypto .subtle",
};

/** Single names that one module needs, each with the reason. */
export const EXCEPTIONS = {
  "src/ui/page/dom.ts": {
    names: "document document.createElement",
    why: "el() makes only the tags in its list",
  },
  "src/ui/page/page-copy.ts": { names: "document .outerHTML", why: "it reads the page, to download it" },
  "src/ui/page/session.ts": { names: "document", why: "a crash wipes the whole page" },
  "src/ui/page/views.ts": { names: ".view", why: "it sets the attribute data-view" },
  "src/ui/page/fields.ts": {
    names: ".setAttribute(computed) .spellcheck",
    why: "it switches spell-check off",
  },
  "src/base/batches.ts": { names: ".postMessage", why: "it posts null to its own port, to yield" },
};

/** The modules that may call `markSealed`. */
export const SEALERS = /^src\/(vault\/format|storage)\//;

/** The modules that pass plain text out: doors, and the helper that copies. */
export const PLAIN_WAYS = [
  ...["clipboard", "download", "links", "print"].map((name) => `src/doors/${name}.ts`),
  "src/ui/page/clipboard.ts",
];

/** Whether the module draws the page. */
export const isDrawing = (path) => UI.test(path);

/** Whether the module is a door. */
export const isDoor = (path) => path in DOORS || WEB_CRYPTO.path.test(path);

/** All that the module at this path may name. */
export function allowedIn(path) {
  const grants = [DOORS[path], EXCEPTIONS[path], WEB_CRYPTO.path.test(path) && WEB_CRYPTO].filter(Boolean);
  return new Set([
    ...PURE,
    ...(isDrawing(path) ? DRAWING : []),
    ...(path.startsWith("src/machine/") ? ["XState"] : []),
    ...grants.flatMap(({ names }) => words(names)),
  ]);
}

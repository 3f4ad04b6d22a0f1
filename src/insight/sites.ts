// Which hosts have one owner. The Public Suffix List is too large to carry, so this knows its common endings.
import type { Address } from "../vault/entries/address.ts";

/** Labels that many countries keep for a kind of owner, as in co.uk and gob.mx. */
const OWNER_KIND =
  /^(co|ac|com|net|org|edu|gov|gob|gouv|govt|gub|mil|int|ltd|plc|nhs|sch|school|asn|asso|biz|info|name|nom)$/;

/** Each country, and its other shared labels. A label that is not here is a site, as wp.pl and o2.de are. */
const COUNTRY_LABELS = `
  ao: ed gv it og pb, at: gv or priv, au: act id nsw nt oz qld sa tas vic wa, az: pp, bb: tv, bi: or, bo:
  tv, br: adv am app art blog dev eco eng fm ind jus leg mp tc tv, by: of, ca: ab bc gc mb nb nf nl ns nt
  nu on pe qc sk yk, ci: ed go md or, cn: ah bj cq fj gd gs gx gz ha hb he hi hk hl hn jl js jx ln mo nm
  nx qh sc sd sh sn sx tj tw xj xz yn zj, cr: ed fi go or sa, cy: tm, dz: tm, fr: tm, hk: idv, hr: iz,
  hu: tm, id: go my or web, il: idf k12 muni, im: tt tv, in: 5g 6g ai am ca cn cs dr er firm gen ind io
  me nic pg res tv uk up us, ir: id, it: ag al an ao ap aq ar at av ba bg bi bl bn bo br bs bt bz ca cb
  ce ch ci cl cn cr cs ct cz en fc fe fg fi fm fr ge go gr im is kr lc le li lo lt lu mb mc me mi mn mo
  ms mt na no nu og or ot pa pc pd pe pg pi pn po pr pt pu pv pz ra rc re rg ri rm rn ro sa si so sp sr
  ss sv ta te tn to tp tr ts tv ud va vb vc ve vi vr vs vt vv, jp: ad ed go gr lg ne or, ke: go me ne or
  sc, km: tm, kr: es go hs kg ms ne or pe re sc, ls: sc, lv: id, ly: id, mc: tm, mg: tm, mu: or, na: ca
  cc dr in mx or tv us ws, ni: in, no: aa ah al bu fm ha hl hm mr nl nt of ol rl sf st tm tr va vf, nz:
  geek gen iwi kiwi maori, pl: pc tm waw, pw: ed go ne or, ro: nt tm, rs: in, sd: tv, se: bd fh pp tm,
  so: me, ss: me, th: go in mi or, tj: go, tr: av bel dr gen k12 nc tv, tw: idv, tz: go me ne or sc tv,
  ua: ck cn cr cv dn dp if in kh kiev km kr ks kv kyiv lg lt lv mk od pl rv sb sm te uz vn zp zt, ug: go
  ne or sc, uk: me police, us: ak al ar as az ca ct dc de fl ga gu hi ia id il in ks ky la ma md me mi mn
  mo ms mt nc nd ne nh nj nm nv ny oh ok or pa pr ri sc sd tn tx ut va vi vt wa wi wv wy, za: tm web`;

const COUNTRY_ENDINGS = new Set(
  COUNTRY_LABELS.split(",").flatMap((row) => {
    const [country, ...labels] = row.trim().split(/[:\s]+/);
    return labels.map((label) => `${label}.${country}`);
  }),
);

const HOSTING =
  /^(git(hub|lab)\.io|(pages|workers|fly)\.dev|(web|vercel|netlify)\.app|(wordpress|herokuapp|appspot|myshopify|firebaseapp|onrender)\.com|(azurewebsites|cloudfront|ddns)\.net|(duckdns|dyndns)\.org|synology\.me|blogspot\.\w+)$/;

const THREE_LABEL_ENDING =
  /^((k12|cc|lib)\.\w\w\.us|\w\w\.gov\.br|(act|nsw|nt|qld|sa|tas|vic|wa)\.(gov|edu)\.au|[\w-]+\.sch\.uk|blogspot\.com?\.\w\w)$/;

/** How many of a host's last labels are shared between owners. */
function endingLength(labels: string[]): number {
  if (THREE_LABEL_ENDING.test(labels.slice(-3).join("."))) return 3;
  const [label = "", top = ""] = labels.slice(-2);
  const ending = `${label}.${top}`;
  const isKindOfOwner = top.length === 2 && OWNER_KIND.test(label);
  return isKindOfOwner || COUNTRY_ENDINGS.has(ending) || HOSTING.test(ending) ? 2 : 1;
}

/** The part of a host that has one owner. An IP address is a site by itself. */
export function siteOf(host: string): string {
  if (/[\d\]]$/.test(host)) return host;
  const labels = host.split(".");
  return labels.slice(-1 - endingLength(labels)).join(".");
}

const HOST_RANKS = 10;
const PORT_RANKS = 3;
const COMPARED_SEGMENTS = 8;
const PATH_RANKS = 2 * (COMPARED_SEGMENTS + 1);

/** Every finite `distance` is less than this. */
export const BEYOND_SITE = HOST_RANKS * PORT_RANKS * PATH_RANKS;

/** The same host is first, then those above or below it, then the rest of its site. */
function rankHost(a: string, b: string): number {
  const isInLine = `.${a}`.endsWith(`.${b}`) || `.${b}`.endsWith(`.${a}`);
  const levels = isInLine ? Math.abs(a.split(".").length - b.split(".").length) : Infinity;
  return Math.min(levels, HOST_RANKS - 1);
}

function rankPort(wanted: string, saved: string): number {
  if (wanted === saved) return 0;
  return saved === "" ? 1 : 2;
}

/** The longest shared path is first. Among equals, a path that leads somewhere else is last. */
function rankPath(wanted: string[], saved: string[]): number {
  const limit = Math.min(saved.length, COMPARED_SEGMENTS);
  let shared = 0;
  while (shared < limit && wanted[shared] === saved[shared]) shared++;
  return 2 * (COMPARED_SEGMENTS - shared) + Number(shared < saved.length);
}

/** A whole number that orders saved addresses by host, then port, then path. Infinity for another site. */
export function distance(wanted: Address, saved: Address): number {
  if (siteOf(wanted.host) !== siteOf(saved.host)) return Infinity;
  const server = rankHost(wanted.host, saved.host) * PORT_RANKS + rankPort(wanted.port, saved.port);
  return server * PATH_RANKS + rankPath(wanted.path, saved.path);
}

// A seeded walk through whole apps. The rules are checked after each step, and after a last exchange.
import * as actions from "./actions.mjs";
import { breachesOnceSettled } from "./rules.mjs";
import { start } from "./starts.mjs";
import { World } from "./world.mjs";

/** How often each action is tried, on a vault that is open and on one that is locked. */
const WEIGHTS = {
  open: {
    receiveAll: 14,
    receiveOne: 8,
    answer: 16,
    add: 5,
    edit: 5,
    trash: 2,
    putBack: 1,
    settleConflict: 3,
    deleteForGood: 2,
    emptyTrash: 3,
    importExport: 3,
    undo: 4,
    mergeDuplicates: 10,
    backUp: 2,
    dropBackupInFolder: 1,
    importBackup: 2,
    takeFileByHand: 5,
    restore: 1,
    link: 4,
    unlink: 1,
    deleteFile: 1,
    lock: 2,
    reload: 1,
    changePassphrase: 2,
    makePaper: 2,
    removePaper: 2,
    recover: 2,
    switchKdf: 1,
    beRobbed: 2,
    sufferThief: 5,
  },
  locked: { unlock: 10, receiveAll: 4, receiveOne: 2, recover: 1, restore: 1, sufferThief: 2 },
};

export const ACTION_NAMES = [...new Set(Object.values(WEIGHTS).flatMap(Object.keys))];

const ALWAYS = ["add", "receiveAll", "answer", "unlock", "emptyTrash", "mergeDuplicates", "sufferThief"];
const LAST_ROUNDS = 10;

/** Mulberry32, which unlike a plain xorshift is well mixed from its first number. */
function seeded(seed) {
  let state = seed;
  function next() {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  }
  return Object.assign(next, { pick: (items) => items[Math.floor(next() * items.length)] });
}

/** Ids decide ties between devices, so they must follow from the seed too. */
function seedIds(seed) {
  const random = seeded(~seed);
  crypto.getRandomValues = (array) => {
    const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
    for (const index of bytes.keys()) bytes[index] = random() * 256;
    return array;
  };
}

const ACTIONS = new Map(Object.entries(actions));

const weightsAt = (device) => WEIGHTS[device.isOpen() ? "open" : "locked"];

function takeStep(world, { action, place, seed }) {
  const device = world.devices[place];
  if (!weightsAt(device)[action]) return false;
  seedIds(seed);
  return world.perform(device, (stored) =>
    ACTIONS.get(action)({ world, device, stored, random: seeded(seed) }),
  );
}

function chooseStep(world, random, leftOut) {
  const place = Math.floor(random() * world.devices.length);
  const weights = Object.entries(weightsAt(world.devices[place])).filter(([name]) => !leftOut.includes(name));
  const action = random.pick(weights.flatMap(([name, weight]) => Array(weight).fill(name)));
  return { action, place, seed: Math.floor(random() * 2 ** 31) };
}

/** The owner sits down at one device, answers all that it asks, and swaps files with those that need it. */
async function visit(world, device, family) {
  const perform = (action, ...more) =>
    world.perform(device, (stored) => action({ world, device, stored }, ...more));
  await perform(actions.receiveAll);
  if (!device.isOpen()) await perform(actions.unlock);
  for (let asked = 0; asked < 8; asked++) if (!(await perform(actions.answer))) break;
  for (const other of family)
    if (other !== device && !(other.isLinked() && device.isLinked()))
      await perform(actions.bringIn, await other.backUp(), `${other.name}'s file`);
}

async function exchangeEverything(world) {
  world.log.push("all devices exchange their files");
  for (const vault of new Set(world.devices.map((device) => device.record().id))) {
    const family = world.devices.filter((device) => device.record().id === vault);
    const state = () => family.map((device) => device.record().seal.iv).join();
    for (let round = 0, last = ""; state() !== last; round++) {
      if (round === LAST_ROUNDS) return world.breach(5, "the devices never settle");
      last = state();
      for (const device of family) await visit(world, device, family);
    }
    if (family.some((device) => device.questions().length > 0))
      world.breach(5, "a device goes on asking what was answered");
    for (const [rule, text] of breachesOnceSettled(await Promise.all(family.map(world.look))))
      world.breach(rule, text);
  }
}

async function inWorld(driver, seed, takeSteps, isEnough = () => false) {
  const world = new World(driver);
  const steps = [];
  try {
    seedIds(seed);
    await start(world, seed);
    await takeSteps(world, async (step) => {
      steps.push(step);
      if (!(await takeStep(world, step))) steps.pop();
    });
    if (!world.breaches.some(isEnough)) await exchangeEverything(world);
  } catch (error) {
    world.breach(0, `${steps.at(-1)?.action} or what followed it threw ${error.stack}`);
  } finally {
    delete crypto.getRandomValues;
    for (const device of [...world.devices, world.thief]) device?.stop();
  }
  return { seed, steps, log: world.log, breaches: world.breaches };
}

/** Gives the `steps` that were taken, a `log` of them, and the `breaches` of the rules. */
export const walk = (driver, seed, length = 60) =>
  inWorld(driver, seed, async (world, take) => {
    const random = seeded(seed);
    // A walk that does without some actions repeats the others often enough for them to meet.
    const leftOut = ACTION_NAMES.filter((name) => !ALWAYS.includes(name) && random() < 0.35);
    for (const end = world.log.length + length; world.log.length < end; )
      await take(chooseStep(world, random, leftOut));
  });

/** Leaves out steps for as long as the walk still has a breach that `matches`. */
export async function shorten(driver, walked, matches) {
  let best = walked;
  for (let size = 16; size >= 1; size /= 2)
    for (let end = best.steps.length; end > 0; end = Math.min(end - size, best.steps.length)) {
      const steps = best.steps.filter((_, index) => index < end - size || index >= end);
      async function retake(world, take) {
        for (const step of steps) if (!world.breaches.some(matches)) await take(step);
      }
      const tried = await inWorld(driver, walked.seed, retake, matches);
      if (tried.breaches.some(matches)) best = tried;
    }
  return best;
}

/** The steps up to a breach, and the breach. */
export const report = ({ seed, log }, { rule, text, step }) =>
  [`Seed ${seed} breaks rule ${rule}: ${text}`, ...log.slice(0, step)].join("\n  ");

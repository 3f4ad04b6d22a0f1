// Counts and numbers all the strings that meet some demands, so that one random number picks one evenly.
import { randomBelow } from "../crypto/random.ts";
import { ImpossibleRecipe, type SecretSpace } from "./recipe.ts";

/** Characters that may be used, and how many of them a string must hold. Classes may overlap. */
export interface CharacterClass {
  characters: string[];
  minimum: number;
}

export interface StringSpace extends SecretSpace {
  /** Gives each string of the space for exactly one index from 0 to `size` - 1. */
  at(index: bigint): string;
}

/** Characters that belong to the same classes, and so are interchangeable when counting. */
interface Group {
  index: number;
  characters: string[];
  isInClass: boolean[];
}

/** What the rest of a string still owes to each class, and the counts found so far for that debt. */
interface Debt {
  owed: number[];
  /** No shorter string can pay it. */
  fewestPlaces: number;
  afterGroup: Debt[];
  totalByPlaces: bigint[];
  startsByGroupAndPlaces: bigint[][];
}

/** Counting stops here, after about a second, so that no pasted text can hang the page. */
const MAX_STEPS = 2_000_000;

const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);

function groupsOf(classes: CharacterClass[]): Group[] {
  const groups = new Map<string, Group>();
  for (const character of new Set(classes.flatMap(({ characters }) => characters))) {
    const isInClass = classes.map(({ characters, minimum }) => minimum > 0 && characters.includes(character));
    const group = groups.get(isInClass.join()) ?? { index: groups.size, characters: [], isInClass };
    group.characters.push(character);
    groups.set(isInClass.join(), group);
  }
  return [...groups.values()];
}

/** A string is read as runs of one character. With no limit on runs, each character is a run of its own. */
class Counter {
  readonly groups: Group[];
  readonly longestRun: number;
  readonly limitsRuns: boolean;
  private readonly mostPaidAtOnce: number;
  private readonly debts = new Map<string, Debt>();
  private steps = 0;

  constructor(groups: Group[], maxRun: number) {
    this.groups = groups;
    this.limitsRuns = maxRun > 0;
    this.longestRun = maxRun || 1;
    this.mostPaidAtOnce = Math.max(1, ...groups.map(({ isInClass }) => sum(isInClass.map(Number))));
  }

  debtOf(owed: number[]): Debt {
    const key = owed.join();
    const known = this.debts.get(key);
    if (known) return known;
    // A new debt costs far more time than a step does.
    this.spend(10 * owed.length);
    const debt: Debt = {
      owed,
      fewestPlaces: Math.max(...owed, sum(owed) / this.mostPaidAtOnce),
      afterGroup: [],
      totalByPlaces: [],
      startsByGroupAndPlaces: [],
    };
    this.debts.set(key, debt);
    return debt;
  }

  /** What is left of a debt after one character of the group. */
  pay(debt: Debt, { index, isInClass }: Group): Debt {
    debt.afterGroup[index] ??= this.debtOf(
      debt.owed.map((count, place) => (isInClass[place] && count > 0 ? count - 1 : count)),
    );
    return debt.afterGroup[index];
  }

  /** Counts the strings of `places` characters that pay the debt. */
  total(debt: Debt, places: number): bigint {
    if (places < debt.fewestPlaces) return 0n;
    if (places === 0) return 1n;
    debt.totalByPlaces[places] ??= this.groups.reduce(
      (count, group) => count + BigInt(group.characters.length) * this.startingWith(group, debt, places),
      0n,
    );
    return debt.totalByPlaces[places];
  }

  /** Counts those among them that start with one given character of the group. */
  startingWith(group: Group, debt: Debt, places: number): bigint {
    if (places < debt.fewestPlaces) return 0n;
    debt.startsByGroupAndPlaces[group.index] ??= [];
    const known = debt.startsByGroupAndPlaces[group.index] as bigint[];
    if (known[places] !== undefined) return known[places];
    let count = 0n;
    let left = debt;
    for (let run = 1; run <= Math.min(this.longestRun, places); run++) {
      this.spend(1);
      left = this.pay(left, group);
      count += this.afterRun(group, left, places - run);
    }
    known[places] = count;
    return count;
  }

  /** Counts the strings that may follow a run of one character of the group, and so do not lengthen it. */
  afterRun(group: Group, debt: Debt, places: number): bigint {
    return this.total(debt, places) - (this.limitsRuns ? this.startingWith(group, debt, places) : 0n);
  }

  private spend(steps: number): void {
    this.steps += steps;
    if (this.steps <= MAX_STEPS) return;
    throw new ImpossibleRecipe("These are too many demands to count. Require less, or lower the length.");
  }
}

/** The part of a string that is still to be spelled: it is number `index` of those that could stand there. */
interface Rest {
  debt: Debt;
  places: number;
  index: bigint;
}

/** Finds the character that the rest starts with, and its index among the strings that start so. */
function firstCharacter(counter: Counter, { debt, places, index }: Rest, previous: string) {
  for (const group of counter.groups) {
    const characters = group.characters.filter((character) => !counter.limitsRuns || character !== previous);
    const each = counter.startingWith(group, debt, places);
    const count = each * BigInt(characters.length);
    if (index < count) {
      return { group, character: characters[Number(index / each)] as string, index: index % each };
    }
    index -= count;
  }
  throw new RangeError("The index is past the last string.");
}

/** Takes the first run, whose character is of `group`, off the rest. */
function takeRun(counter: Counter, group: Group, { debt, places, index }: Rest): Rest {
  const shorter = { debt: counter.pay(debt, group), places: places - 1, index };
  const count = counter.afterRun(group, shorter.debt, shorter.places);
  return index < count ? shorter : takeRun(counter, group, { ...shorter, index: index - count });
}

/**
 * All strings of this length that hold each class's minimum, and no character more than `maxRun` times in a
 * row (0 for no limit). A character counts towards every class that it is in.
 */
export function stringSpace(classes: CharacterClass[], length: number, maxRun = 0): StringSpace {
  const counter = new Counter(groupsOf(classes), maxRun < length ? maxRun : 0);
  const debt = counter.debtOf(classes.map(({ minimum }) => minimum));
  const size = counter.total(debt, length);

  function at(wanted: bigint): string {
    let rest: Rest = { debt, places: length, index: wanted };
    let text = "";
    let previous = "";
    while (rest.places > 0) {
      const { group, character, index } = firstCharacter(counter, rest, previous);
      const after = takeRun(counter, group, { ...rest, index });
      text += character.repeat(rest.places - after.places);
      previous = character;
      rest = after;
    }
    return text;
  }

  return { size, at, draw: () => at(randomBelow(size)) };
}

/** Gives the group. */
export function addTo<K, T>(groups: Map<K, T[]>, key: K, member: T): T[] {
  const group = groups.get(key) ?? [];
  if (group.push(member) === 1) groups.set(key, group);
  return group;
}

export function tally<K>(counts: Map<K, number>, key: K, step = 1): void {
  const count = (counts.get(key) ?? 0) + step;
  if (count > 0) counts.set(key, count);
  else counts.delete(key);
}

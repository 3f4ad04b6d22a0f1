/** A copy of `sorted` without what is marked stale, and with each addition put in its place by halving. */
export function reordered(
  sorted: Int32Array,
  stale: Uint8Array,
  added: number[],
  compare: (a: number, b: number) => number,
): Int32Array {
  const result = new Int32Array(sorted.length + added.length);
  let end = 0;
  for (let at = 0; at < sorted.length; at++) {
    const place = sorted[at] as number;
    if (!stale[place]) result[end++] = place;
  }
  const length = end + added.length;
  for (let left = added.sort(compare).length; left > 0; left--) {
    const place = added[left - 1] as number;
    let low = 0;
    for (let high = end; low < high; ) {
      const middle = (low + high) >> 1;
      if (compare(result[middle] as number, place) < 0) low = middle + 1;
      else high = middle;
    }
    if (low < end) result.copyWithin(low + left, low, end);
    result[low + left - 1] = place;
    end = low;
  }
  return result.subarray(0, length);
}

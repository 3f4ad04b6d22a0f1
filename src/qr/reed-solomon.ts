// Reed-Solomon codes, which let a damaged QR code be read. A block of bytes is taken as a polynomial, and check
// bytes are added so that it is zero at the points 2^0, 2^1, 2^2 and so on. What a damaged block gives at those
// points tells which bytes are wrong, and by how much.
//
// The arithmetic is that of the field GF(256), in which both adding and subtracting are XOR.

/** Coefficients, the lowest power first. A block lists them the other way round. */
type Polynomial = number[];

const POWERS = new Uint8Array(255);
const LOGARITHMS = new Uint8Array(256);
for (let exponent = 0, value = 1; exponent < 255; exponent++) {
  POWERS[exponent] = value;
  LOGARITHMS[value] = exponent;
  value = value < 128 ? value * 2 : (value * 2) ^ 0b100011101;
}

/** 2 to a power of -255 or more. */
const power = (exponent: number): number => POWERS[(exponent + 255) % 255] ?? 0;
const logarithm = (value: number): number => LOGARITHMS[value] ?? 0;
const multiply = (a: number, b: number): number => a && b && power(logarithm(a) + logarithm(b));
const divide = (a: number, b: number): number => a && power(logarithm(a) - logarithm(b));

const valueAt = (polynomial: Polynomial, x: number): number =>
  polynomial.reduceRight((sum, coefficient) => multiply(sum, x) ^ coefficient, 0);

const sumOf = (a: Polynomial, b: Polynomial): Polynomial =>
  Array.from({ length: Math.max(a.length, b.length) }, (_, index) => (a[index] ?? 0) ^ (b[index] ?? 0));

const scaled = (polynomial: Polynomial, factor: number): Polynomial =>
  polynomial.map((coefficient) => multiply(coefficient, factor));

/** One coefficient of the product of two polynomials. */
const productTerm = (a: Polynomial, b: Polynomial, degree: number): number =>
  a.reduce((sum, coefficient, index) => sum ^ multiply(coefficient, b[degree - index] ?? 0), 0);

/** The `count` check bytes that follow `data`: the remainder of a division by the polynomial with those zeros. */
export function checkBytes(data: number[], count: number): number[] {
  let generator: Polynomial = [1];
  for (let zero = 0; zero < count; zero++)
    generator = sumOf([0, ...generator], scaled(generator, power(zero)));
  let rest: Polynomial = new Array(count).fill(0);
  for (const byte of data) {
    const factor = byte ^ (rest[count - 1] ?? 0);
    rest = sumOf([0, ...rest], scaled(generator, factor)).slice(0, count);
  }
  return rest.reverse();
}

/** Berlekamp and Massey's method. The result is zero at 2^-n for each wrong coefficient n of the block. */
function errorLocator(syndromes: Polynomial): Polynomial {
  let locator: Polynomial = [1];
  let correction: Polynomial = [1];
  let errors = 0;
  for (let step = 0; step < syndromes.length; step++) {
    correction = [0, ...correction];
    const discrepancy = productTerm(locator, syndromes, step);
    if (discrepancy === 0) continue;
    const improved = sumOf(locator, scaled(correction, discrepancy));
    if (2 * errors <= step) {
      correction = scaled(locator, divide(1, discrepancy));
      errors = step + 1 - errors;
    }
    locator = improved;
  }
  return locator.slice(0, errors + 1);
}

/** The block as it was written, or null if more than `mendable` of its bytes are wrong. */
export function mend(block: number[], checkLength: number, mendable: number): number[] | null {
  const received: Polynomial = block.toReversed();
  const syndromes = Array.from({ length: checkLength }, (_, zero) => valueAt(received, power(zero)));
  const locator = errorLocator(syndromes);
  const errors = locator.length - 1;
  if (errors > mendable) return null;
  const wrong = [...received.keys()].filter((degree) => valueAt(locator, power(-degree)) === 0);
  if (wrong.length !== errors) return null;

  // Forney's formula gives the size of each error.
  const evaluator = syndromes.map((_, degree) => productTerm(locator, syndromes, degree));
  const oddTerms = locator.map((coefficient, degree) => (degree % 2 ? coefficient : 0));
  for (const degree of wrong) {
    const x = power(-degree);
    received[degree] = (received[degree] ?? 0) ^ divide(valueAt(evaluator, x), valueAt(oddTerms, x));
  }
  return received.reverse();
}

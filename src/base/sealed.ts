/** A spread drops a private member, so `{ ...sealed, ...plain }` is not sealed. */
declare class SealMark {
  private readonly isSealed: true;
}

/** A vault's record, a part of one or its text: ciphertext, and the header that says how to open it. */
export type Sealed<T = unknown> = T & SealMark;

/**
 * Vouches that a value holds no plaintext. The doors to storage, the folder and the share sheet take no other
 * record. The audit lists the modules that may call this.
 */
export const markSealed = <T>(value: T): Sealed<T> => value as Sealed<T>;

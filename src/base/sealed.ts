declare const SEALED: unique symbol;

/** A vault's record, a part of one or its text: ciphertext, and the header that says how to open it. */
export type Sealed<T = unknown> = T & { readonly [SEALED]: true };

/**
 * Vouches that a value holds no plaintext. The doors to storage, the folder and the share sheet take no other
 * record. The audit lists the modules that may call this.
 */
export const markSealed = <T>(value: T): Sealed<T> => value as Sealed<T>;

/** The JSON of a sealed value, which is sealed too. */
export const sealedJson = (value: Sealed): Sealed<string> => markSealed(JSON.stringify(value));

// Door: print. What is on the screen leaves here, when the user asks.

/** Opens the browser's print dialog. */
export const printPage = (): void => print();

// Door: the browser. Its name, its language and the page's address come in, and nothing leaves.

/** Whether the page was opened from a file, and not from a host. */
export const isLocalFile = (): boolean => location.protocol === "file:";

/** The host that served the page, with its port. It is "" for a file. */
export const pageHost = (): string => location.host;

export const userAgent = (): string => navigator.userAgent;

export const userLanguage = (): string => navigator.language;

// Door: the browser's history. Only a bare step goes in, with no state and no new address.

/** Adds a step, so that Back fires `popstate` instead of leaving the page. */
export const pushStep = (): void => history.pushState(null, "");

/** Takes back the step that `pushStep` added. */
export const popStep = (): void => history.back();

// Requests to the node that served the page.

const PATIENCE_MILLIS = 15_000;

/** The node answered with an error. Any other exception means that it did not answer. */
export class Refusal extends Error {
  constructor(status, words) {
    super(words);
    this.status = status;
  }
}

export async function ask(what, parameters = {}, patience = PATIENCE_MILLIS) {
  // Built from parts, since fetch refuses an address that the user typed with a password in it.
  const url = new URL(`data/${what}?${new URLSearchParams(parameters)}`, location.origin + location.pathname);
  const answer = await fetch(url, { signal: AbortSignal.timeout(patience) });
  if (!answer.ok) throw new Refusal(answer.status, (await answer.text()).trim());
  return answer.json();
}

export const trouble = (error) => (error instanceof Refusal ? error.message : 'The node does not answer.');

/** Serializes a task. Calls that arrive during a run are coalesced into one more run. */
export function coalesced(task) {
  let running = false;
  let again = false;
  return async () => {
    again = true;
    if (running) return;
    running = true;
    try {
      while (again) {
        again = false;
        await task();
      }
    } finally {
      running = false;
    }
  };
}

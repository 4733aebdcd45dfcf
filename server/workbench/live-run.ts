const pauseInTyping = 200;
/** To stop a run, the server replaces its thread. That pays only for a run that does not end by itself. */
const patience = 3000;

/** Gives a function to call after each change. Only the answer to the latest change is shown. */
export function liveRun<Answer>(
  ask: (signal: AbortSignal) => Promise<Answer>,
  show: (answer: Answer) => void,
): () => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let latest: AbortController | undefined;
  const start = async (): Promise<void> => {
    const own = (latest = new AbortController());
    const answer = await ask(own.signal);
    if (latest === own) show(answer);
  };
  return () => {
    const outdated = latest;
    latest = undefined;
    if (outdated) setTimeout(() => outdated.abort(), patience);
    clearTimeout(timer);
    timer = setTimeout(start, pauseInTyping);
  };
}

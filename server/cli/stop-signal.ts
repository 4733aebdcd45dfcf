/** Resolves at SIGTERM or SIGINT. Later ones are ignored: a terminal and npm both pass on the one Ctrl-C. */
export function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => resolve());
  });
}

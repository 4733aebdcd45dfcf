/** Takes files that are dropped anywhere, since a browser would leave the page for one that misses a pane. */
export function watchDrops(onDrop: (files: File[], paneId: string | undefined) => void): void {
  const paneUnder = ({ target }: DragEvent): Element | null =>
    target instanceof Element ? target.closest('.pane') : null;
  const outline = (pane: Element | null): void => {
    for (const one of document.querySelectorAll('.pane')) one.classList.toggle('dropping', one === pane);
  };
  document.addEventListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    outline(paneUnder(event));
  });
  document.addEventListener('dragleave', () => outline(null));
  document.addEventListener('drop', (event) => {
    const files = [...(event.dataTransfer?.files ?? [])];
    outline(null);
    if (files.length === 0) return;
    event.preventDefault();
    onDrop(files, paneUnder(event)?.id);
  });
}

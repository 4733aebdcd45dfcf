const leastSize = 72;
const keyStep = 32;
const keySteps: Readonly<Record<string, number>> = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 };

/** Lets each separator share out the room of its two neighbours, by dragging or by the arrow keys. */
export function wireSplitters(): void {
  for (const splitter of document.querySelectorAll<HTMLElement>('[role=separator]')) {
    const before = splitter.previousElementSibling as HTMLElement;
    const after = splitter.nextElementSibling as HTMLElement;
    const [edge, size, pointer] =
      splitter.ariaOrientation === 'vertical'
        ? (['left', 'width', 'clientX'] as const)
        : (['top', 'height', 'clientY'] as const);
    const resize = (wanted: number): void => {
      const room = before.getBoundingClientRect()[size] + after.getBoundingClientRect()[size];
      const share = Math.min(Math.max(wanted, leastSize), room - leastSize) / room;
      const growth = Number(getComputedStyle(before).flexGrow) + Number(getComputedStyle(after).flexGrow);
      before.style.flexGrow = String(growth * share);
      after.style.flexGrow = String(growth * (1 - share));
      splitter.ariaValueNow = String(Math.round(share * 100));
    };
    splitter.onpointerdown = (event) => {
      event.preventDefault();
      splitter.setPointerCapture(event.pointerId);
    };
    splitter.onpointermove = (event) => {
      if (splitter.hasPointerCapture(event.pointerId)) resize(event[pointer] - before.getBoundingClientRect()[edge]);
    };
    splitter.onkeydown = ({ key }) => {
      const step = keySteps[key];
      if (step) resize(before.getBoundingClientRect()[size] + step * keyStep);
    };
  }
}

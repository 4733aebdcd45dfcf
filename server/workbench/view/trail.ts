import type { Link, Stop } from '../report/lineage.js';
import type { Place } from '../work.js';
import { byId, create, span } from './elements.js';

const hint = 'Click a value or a rule to follow it from source to result.';

/** The line that says in words what is lit: source values, rules, result values. */
export function showTrail(links: readonly Link[], goTo: (place: Place) => void): void {
  const chipOf = (stops: readonly Stop[]): HTMLElement[] => {
    const [first] = stops;
    if (!first) return [];
    const { label, place } = first;
    const further = new Set(stops.map((stop) => stop.label)).size - 1;
    const onclick = (): void => place && goTo(place);
    const chip = create('button', { disabled: !place, title: label, onclick }, create('bdi', {}, label));
    return further ? [chip, span('more', `+${further}`)] : [chip];
  };
  const trail = [
    ...chipOf(links.flatMap(({ sources }) => sources)),
    span('arrow', '→'),
    ...chipOf(links.map(({ rule }) => rule)),
    span('arrow', '→'),
    ...chipOf(links.map(({ target }) => target)),
  ];
  byId('trail').replaceChildren(...(links.length ? trail : [hint]));
}

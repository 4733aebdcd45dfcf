import type { Link, Stop } from '../report/lineage.js';
import type { Place } from '../work.js';
import { byId, create, span } from './elements.js';

const hint = 'Click a value or a rule to follow it from the source to the result.';
const mostNamed = 2;

/** The line that says in words what is lit: source values, rules, result values. */
export function showTrail(links: readonly Link[], goTo: (place: Place) => void): void {
  const chipsOf = (stops: readonly Stop[]): HTMLElement[] => {
    const distinct = [...new Map(stops.map((stop) => [stop.label, stop])).values()];
    const chips = distinct
      .slice(0, mostNamed)
      .map(({ label, place }) => create('button', { disabled: !place, onclick: () => place && goTo(place) }, label));
    return distinct.length > mostNamed ? [...chips, span('more', `+${distinct.length - mostNamed}`)] : chips;
  };
  const trail = [
    ...chipsOf(links.flatMap(({ sources }) => sources)),
    span('arrow', '→'),
    ...chipsOf(links.map(({ rule }) => rule)),
    span('arrow', '→'),
    ...chipsOf(links.map(({ target }) => target)),
  ];
  byId('trail').replaceChildren(...(links.length ? trail : [hint]));
}

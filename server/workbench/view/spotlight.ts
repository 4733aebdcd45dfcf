import type { Link } from '../report/lineage.js';
import { mapName, type Place } from '../work.js';
import type { Pane } from './pane.js';
import type { Places } from './problem-list.js';
import { showTrail } from './trail.js';

/** Lights places in all the editors at once, and takes the user to them. */
export class Spotlight implements Places {
  constructor(private readonly panes: readonly Pane[]) {}

  /** The editor named `origin` has the cursor, and stays as it is. */
  follow(links: readonly Link[], origin?: string): void {
    const stops = links.flatMap(({ sources, rule, target }) => [...sources, rule, target]);
    this.light(
      stops.flatMap(({ place }) => place ?? []),
      origin,
    );
    showTrail(links, (place) => this.goTo(place));
  }

  visit(places: readonly Place[]): void {
    this.follow([]);
    this.light(places);
    if (places[0]) this.goTo(places[0]);
  }

  describe({ file, start }: Place): string {
    const line = this.panes.map((pane) => pane.editorNamed(file)?.lineOf(start)).find(Boolean);
    return line ? `${file === mapName ? '' : `${file}, `}line ${line}` : file;
  }

  private light(places: readonly Place[], origin?: string): void {
    for (const pane of this.panes) {
      for (const editor of pane.editors) editor.light(places.filter(({ file }) => file === editor.name));
      const first = places.find(({ file }) => pane.editorNamed(file));
      if (first && pane.current?.name !== origin) pane.bringForward(first.file)?.reveal(first);
    }
  }

  private goTo({ file, start }: Place): void {
    for (const pane of this.panes) pane.bringForward(file)?.focus(start);
  }
}

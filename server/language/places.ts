import type { Location, Span } from '../model/issue.js';
import type { MapPart, ParsedMap, StructureMap } from './structure-map.js';

/** Where a part stands in a text (`whole`), and where its fields do. */
export type FieldSpans = Record<string, Span | undefined>;

export type Places = Map<MapPart, FieldSpans>;

/** The span of a field, or of a stretch of it. A field that the text does not spell out has the part's span. */
function findSpan(places: Places, part: MapPart, field = 'whole', within?: Span): Span | undefined {
  const spans = places.get(part);
  const span = spans?.[field] ?? spans?.whole;
  if (!span || !within || span.start + within.end > span.end) return span;
  return { start: span.start + within.start, end: span.start + within.end };
}

/** The text of a map, and where its parts stand in it. */
export interface Layout {
  readonly text: string;
  readonly places: Places;
  readonly locate: (span: Span) => Location;
}

export function withLayout(map: StructureMap, layout: () => Layout): ParsedMap {
  return {
    map,
    text: () => layout().text,
    locate(part, field, within) {
      const { places, locate } = layout();
      const span = findSpan(places, part, field, within);
      return span && locate(span);
    },
  };
}

import type { MapPart, Rule } from '../language/structure-map.js';
import { SmelterError, type IssueDetails, type Span } from '../model/issue.js';
import type { LinkedGroup } from './group-index.js';

/** A place in a map at which a run can be. */
export interface Site extends LinkedGroup {
  readonly rule?: Rule;
  readonly part: MapPart;
  readonly field?: string;
  /** The slot that holds the source item which is being mapped here. */
  readonly itemSlot: number;
}

/** The position and the rule of a site, for an issue. `within` is a span of the site's FHIRPath. */
export function describeSite({ map, group, rule, part, field }: Site, within?: Span): IssueDetails {
  const { parsed } = map;
  return {
    location: parsed.locate(part, field, within) ?? parsed.locate(part) ?? parsed.locate(rule ?? group),
    rule: { map: map.label, group: group.name, rule: rule?.name },
  };
}

/** Gives a failure its place in the map, unless it has one. Whatever went wrong, it is now the run that failed. */
export function placeFailure(error: unknown, site: Site, sourcePath?: string): unknown {
  if (!(error instanceof SmelterError) || error.kind === 'unavailable') return error;
  const issues = error.issues.map((issue) => ({
    ...issue,
    ...(issue.rule ? {} : describeSite(site, site.field ? issue.location : undefined)),
    path: issue.path ?? sourcePath,
  }));
  return new SmelterError(error.kind === 'limit' ? 'limit' : 'failed', issues);
}

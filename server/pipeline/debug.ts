import type { Frame } from '../engine/run.js';
import type { Variable } from '../engine/scope.js';
import type { Issue } from '../model/issue.js';
import type { JsonObject } from '../model/json.js';
import type { Node } from '../model/node.js';
import { cursorExtension } from '../model/outcome.js';
import { pathOf } from '../model/path.js';

const variableUrl = 'http://fhirpath-lab.com/StructureDefinition/Variable';
const variableNames = { source: 'name-INPUT', target: 'name-OUTPUT', share: 'name-SHARED' } as const;
const eventNames = { error: 'error', warning: 'warning', information: 'info' } as const;
const mostEvents = 10_000;

/** The events of a run as FHIRPath Lab reads them. It works out the depth of a call from the indent of its text. */
export class DebugLog {
  readonly events: JsonObject[] = [];
  /** The indent of the group that runs at each depth of calls, and of the last event. */
  private readonly indents: number[] = [];
  private indent = -1;

  /** A group is called, or one of its rules fires. */
  enter(frame: Frame, variables: readonly Variable[], nesting: number): void {
    if (this.isFull()) return;
    const { map, group, rule } = frame.site;
    const { depth } = frame.session;
    if (!rule) this.indents[depth] = this.indent + 1;
    this.indent = (this.indents[depth] ?? 0) + nesting;
    const location = rule ? map.parsed.locate(rule, 'head') : map.parsed.locate(group, 'name');
    const visible = variables.filter(
      (one, index) => variables.findIndex(({ name, kind }) => name === one.name && kind === one.kind) === index,
    );
    const extension = [
      ...(location ? [cursorExtension(location)] : []),
      ...visible.toReversed().flatMap((variable) => variableExtension(variable, frame.slots[variable.slot])),
    ];
    const message = '  '.repeat(this.indent) + (rule ? `rule : ${rule.name}` : `Group : ${group.name}`);
    this.events.push({ ...(extension.length > 0 && { extension }), name: 'debug', valueString: message });
  }

  issue({ severity, message, location, rule }: Issue): void {
    if (this.isFull()) return;
    const extension = location && rule && [cursorExtension(location)];
    this.events.push({
      ...(extension && { extension }),
      name: eventNames[severity],
      valueString: message || '(empty)',
    });
  }

  private isFull(): boolean {
    if (this.events.length === mostEvents) {
      this.events.push({ name: 'info', valueString: `The trace stops here, after ${mostEvents} events.` });
    }
    return this.events.length > mostEvents;
  }
}

function variableExtension({ name, kind }: Variable, node: Node | undefined): JsonObject[] {
  if (!node || kind === 'implicit') return [];
  const extension = [
    { url: variableNames[kind], valueString: name },
    { url: 'path', valueString: pathOf(node) },
    { url: 'datatype', valueString: `FHIR.${node.type.name}` },
    ...(node.value === undefined
      ? []
      : [{ url: 'http://fhir.forms-lab.com/StructureDefinition/json-value', valueString: JSON.stringify(node.value) }]),
  ];
  return [{ extension, url: variableUrl }];
}

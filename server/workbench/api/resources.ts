/** The parts of the server's replies that the page reads. */

export interface Parameter {
  readonly name: string;
  readonly extension?: readonly Extension[];
  readonly valueString?: string;
  readonly valueCode?: string;
  readonly valueInteger?: number;
  readonly resource?: Outcome;
  readonly part?: readonly Parameter[];
}

export interface Parameters {
  readonly resourceType: 'Parameters';
  readonly parameter: readonly Parameter[];
}

export interface Extension {
  readonly url: string;
  readonly valueString?: string;
}

export interface OutcomeIssue {
  readonly severity: 'fatal' | 'error' | 'warning' | 'information';
  readonly code: string;
  readonly details: { readonly text: string };
  readonly diagnostics?: string;
  readonly expression?: readonly string[];
  readonly extension?: readonly Extension[];
}

export interface Outcome {
  readonly issue: readonly OutcomeIssue[];
}

export const fileExtension = 'http://hl7.org/fhir/StructureDefinition/operationoutcome-file';
export const cursorExtension = 'http://fhirpath-lab.com/StructureDefinition/Cursor';

export function named(parameters: readonly Parameter[] | undefined, name: string): Parameter[] {
  return parameters?.filter((parameter) => parameter.name === name) ?? [];
}

export function textsNamed(parameters: readonly Parameter[] | undefined, name: string): string[] {
  return named(parameters, name).flatMap(({ valueString, valueCode }) => valueString ?? valueCode ?? []);
}

export function numberNamed(parameters: readonly Parameter[] | undefined, name: string): number | undefined {
  return named(parameters, name)[0]?.valueInteger;
}

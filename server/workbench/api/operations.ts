import { definitionTypeOf } from '../text/recognise.js';
import type { NamedText, Work } from '../work.js';
import type { ApiRequest } from './client.js';
import { fileExtension, type Parameter } from './resources.js';

function operation(work: Work, code: string, query: Record<string, string>, parameter: Parameter[]): ApiRequest {
  const search = String(new URLSearchParams(Object.entries(query).filter(([, value]) => value)));
  return {
    path: `${work.settings.base}/StructureMap/$${code}${search && `?${search}`}`,
    method: 'POST',
    headers: { 'Content-Type': 'application/fhir+json' },
    body: JSON.stringify({ resourceType: 'Parameters', parameter }, undefined, 2),
  };
}

function textParameter(name: string, { name: file, text }: NamedText): Parameter {
  return { name, extension: [{ url: fileExtension, valueString: file }], valueString: text };
}

function definitionsOf({ definitions }: Work): Parameter[] {
  return definitions.map((one) =>
    textParameter(definitionTypeOf(one.text) === 'StructureMap' ? 'supportingMap' : 'model', one),
  );
}

function transformWith(work: Work, query: Record<string, string>): ApiRequest {
  const { format, group, profile, dialect } = work.settings;
  return operation(work, 'transform', { _format: format, group, profile, dialect, ...query }, [
    textParameter('map', work.map),
    ...definitionsOf(work),
    ...work.sources.map((source) => textParameter('resource', source)),
  ]);
}

/** The request that gives just the result. */
export function transformRequest(work: Work): ApiRequest {
  return transformWith(work, { _pretty: 'true' });
}

/** `debug` gives the result as text, so decimals keep their digits, and gives it even if it is not valid. */
export function explainRequest(work: Work): ApiRequest {
  return transformWith(work, { debug: 'true', explain: 'true', validate: 'true' });
}

export function checkRequest(work: Work): ApiRequest {
  return operation(work, 'validate', {}, [textParameter('resource', work.map), ...definitionsOf(work)]);
}

export function completeRequest(work: Work, offset: number): ApiRequest {
  return operation(work, 'complete', { offset: String(offset) }, [
    textParameter('map', work.map),
    ...definitionsOf(work),
  ]);
}

import { Types } from '../../server/model/types.js';

const base = 'http://example.org/model/';
const tools = 'http://hl7.org/fhir/tools/StructureDefinition/';
const namespace = (valueUri: string) => ({ url: `${tools}xml-namespace`, valueUri });
const xmlName = (valueString: string) => ({ url: `${tools}xml-name`, valueString });
const types = (...codes: string[]) => ({
  type: codes.map((code) => ({ code: /^[A-Z]+$/.test(code) ? base + code : code })),
});
const as = (representation: string, ...codes: string[]) => ({ representation: [representation], ...types(...codes) });

function model(name: string, elements: Record<string, object>, parent?: string) {
  const element = Object.entries(elements).map(([path, facts]) => ({ path: `${name}.${path}`, ...facts }));
  return {
    resourceType: 'StructureDefinition',
    url: base + name,
    type: name,
    kind: 'logical',
    baseDefinition: parent && base + parent,
    extension: [namespace('urn:doc')],
    differential: { element: [{ path: name }, ...element] },
  };
}

export const documentModels = [
  model('ST', { xmlText: as('xmlText', 'string') }),
  model('TS', {
    value: {
      ...as('xmlAttr', 'dateTime'),
      extension: [{ url: `${tools}elementdefinition-date-format`, valueString: 'YYYYMMDDHHMMSS.UUUU[+|-ZZzz]' }],
    },
  }),
  model('IVL', { low: types('TS') }, 'TS'),
  model('PQ', {
    value: as('xmlAttr', 'decimal'),
    extSet: { ...as('xmlAttr', 'string'), extension: [namespace('urn:doc:ext'), xmlName('set')] },
  }),
  model('Doc', {
    name: types('Element'),
    'name.use': { ...as('xmlAttr', 'code'), max: '*' },
    'name.item': { ...types('Base'), max: '*', extension: [{ url: `${tools}xml-choice-group`, valueBoolean: true }] },
    'name.item.given': types('ST'),
    'name.item.family': types('ST'),
    'name.item.xmlText': as('xmlText', 'string'),
    time: types('TS'),
    extTime: { ...types('TS'), extension: [namespace('urn:doc:ext'), xmlName('time')] },
    value: { ...as('typeAttr', 'PQ', 'ST'), max: '*' },
    period: {
      ...as('typeAttr', 'TS', 'IVL'),
      extension: [
        { url: 'http://hl7.org/fhir/StructureDefinition/elementdefinition-defaulttype', valueCanonical: `${base}IVL` },
      ],
    },
    text: as('cdaText', 'xhtml'),
    count: types('integer'),
  }),
];

/** A small logical model, with differentials only, that uses each XML feature that CDA uses. */
export const documentTypes = new Types('4.0', {
  find: (url) => documentModels.find((one) => one.url === url),
  modelUrls: () => documentModels.map(({ url }) => url),
});

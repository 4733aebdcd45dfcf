import { parseJson } from '../formats/json-text.js';
import type { JsonValue } from '../model/json.js';

/** A number with a fraction, an exponent or many digits. Text that only looks like one costs time and nothing else. */
const delicateNumber = /[:,[]\s*(-0|-?\d+[.eE][\d.eE+-]+|-?\d{16,})\s*[,\]}]/;

/**
 * The JSON of a published definition. Few have a number whose digits `JSON.parse` could change, and on the others it is
 * several times faster than `parseJson`, which counts when a first run reads a hundred models.
 */
export function parseDefinition(text: string, file?: string): JsonValue {
  try {
    if (!delicateNumber.test(text)) return JSON.parse(text) as JsonValue;
  } catch {
    // `parseJson` tells where the fault is.
  }
  return parseJson(text, file);
}

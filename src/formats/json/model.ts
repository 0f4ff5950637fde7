// A model as JSON: the library's own fields, with null for an infinite bound, or a named model.
import { checkModel, type Model } from '../../model/model.ts';
import { fromNamedModel, isNamedModel } from '../../model/named.ts';

/** What null stands for in each bound. In an array, the parser puts it in. */
export const INFINITIES: ReadonlyMap<string, number> = new Map([
  ['rowLower', -Infinity],
  ['rowUpper', Infinity],
  ['lower', -Infinity],
  ['upper', Infinity],
]);

export function isModelJson(body: Record<string, unknown>): boolean {
  return 'matrix' in body || 'variables' in body;
}

export function modelFromJson(body: Record<string, unknown>): Model {
  if (isNamedModel(body)) return fromNamedModel(body);
  const fields = { ...body };
  for (const [key, infinity] of INFINITIES) if (fields[key] === null) fields[key] = infinity;
  const model = fields as unknown as Model;
  checkModel(model);
  return model;
}

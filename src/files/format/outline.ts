import { z } from 'zod';

export type KeyPath = readonly (string | number)[];

/** The part of JSON Schema that says which keys there are and what they mean. */
export interface Outline {
  readonly description?: string;
  readonly properties?: Readonly<Record<string, Outline>>;
  readonly propertyNames?: { readonly enum?: readonly string[]; readonly examples?: readonly string[] };
  readonly additionalProperties?: Outline | boolean;
  readonly items?: Outline | readonly Outline[];
  readonly anyOf?: readonly Outline[];
}

const outlines = new WeakMap<z.ZodType, Outline>();

/** What a schema allows at a place in the file. */
export function outlineAt(schema: z.ZodType, path: KeyPath): Outline | undefined {
  if (!outlines.has(schema))
    outlines.set(schema, z.toJSONSchema(schema, { io: 'input', target: 'draft-7' }) as Outline);
  const asMap = (outline?: Outline): Outline | undefined =>
    outline?.anyOf?.find((one) => one.properties) ?? outline;
  const inside = (outline: Outline | undefined, key: string | number): Outline | undefined => {
    const { properties = {}, additionalProperties, items } = outline ?? {};
    if (typeof key === 'number') return asMap(Array.isArray(items) ? items[key] : items);
    if (Object.hasOwn(properties, key)) return asMap(properties[key]);
    return typeof additionalProperties === 'object' ? asMap(additionalProperties) : undefined;
  };
  return path.reduce(inside, outlines.get(schema));
}

import { z } from 'zod';
import { DEGREE } from '../math/vector.js';

// Each file format is one table of fields. Reading, writing, comments and the JSON Schema all follow from it.

/** For every property of `T`: its key in the file, its schema, and a line that explains it. */
export type Fields<T> = {
  readonly [K in keyof T]-?: readonly [key: string, schema: z.ZodType<T[K]>, description?: string];
};

/** A map in the file, renamed to and from an object in the program. Unknown keys are refused. */
export function section<T>(fields: Fields<T>): z.ZodType<T> {
  const rows = Object.entries<readonly [string, z.ZodType, string?]>(fields);
  const shape = rows.map(([, [key, schema, text]]) => [key, text ? schema.describe(text) : schema] as const);
  const renamed = (value: unknown, pairs: readonly (readonly string[])[]): Record<string, unknown> =>
    Object.fromEntries(
      pairs
        .map(([from, to]) => [to, (value as Record<string, unknown>)[from]])
        .filter(([, entry]) => entry !== undefined),
    );
  const toKeys = rows.map(([property, [key]]) => [property, key]);
  const toProperties = toKeys.map((pair) => pair.toReversed());
  return z.codec(z.strictObject(Object.fromEntries(shape)), z.custom<T>(), {
    decode: (file) => renamed(file, toProperties) as T,
    encode: (value) => renamed(value, toKeys),
  });
}

type AnyFields = Readonly<Record<string, readonly [key: string, schema: z.ZodType, description?: string]>>;
type Frozen<T> = {
  readonly [K in keyof T]: T[K] extends infer V ? (V extends (infer E)[] ? readonly E[] : V) : never;
};

/** The object that a table of fields describes. */
export type Described<F extends AnyFields> = Frozen<z.output<z.ZodObject<{ [K in keyof F]: F[K][1] }>>>;

/** A section that only files have, so that its type follows from its fields. */
export const ownSection = <const F extends AnyFields>(fields: F): z.ZodType<Described<F>> =>
  section(fields as never);

/** A section in which any key may be left out. */
export function partialSection<T>(fields: Fields<T>): z.ZodType<T> {
  const optional = Object.entries<readonly [string, z.ZodType, string?]>(fields).map(
    ([property, [key, schema, text]]) => [property, [key, schema.optional(), text]],
  );
  return section<T>(Object.fromEntries(optional));
}

/** A map that may hold any of a fixed set of keys, all with one schema. */
export const keyed = <Key extends string, T>(
  keys: readonly Key[],
  schema: z.ZodType<T>,
): z.ZodType<Partial<Record<Key, T>>> =>
  z.partialRecord(z.enum(keys), schema) as z.ZodType<Partial<Record<Key, T>>>;

/** Larger than anything physical, yet its square is far from overflowing. */
const HUGE = 1e9;

export const between = (least: number, most: number): z.ZodNumber => z.number().min(least).max(most);
export const number = between(-HUGE, HUGE);
export const nonNegative = between(0, HUGE);
export const positive = z.number().positive().max(HUGE);

/** YAML reads `name: 737` as a number. */
export const label = z.codec(z.union([z.string().min(1).max(4096), z.number()]), z.string(), {
  decode: String,
  encode: (text) => text,
});

export const degrees = z.codec(between(-360, 360), z.number(), {
  decode: (angleDeg) => angleDeg * DEGREE,
  encode: (angleRad) => angleRad / DEGREE,
});

export const two = <T>(schema: z.ZodType<T>): z.ZodType<readonly [T, T]> => z.tuple([schema, schema]);
export const three = <T>(schema: z.ZodType<T>): z.ZodType<readonly [T, T, T]> =>
  z.tuple([schema, schema, schema]);

export const snakeCase = (name: string): string =>
  name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

/** The version of both kinds of YAML file that this program writes, and the newest that it reads. */
export const FILE_VERSION = 1;

/** Fields that share a schema, and whose keys are their names in snake case. */
export const alike = <Name extends string, T>(
  names: readonly Name[],
  schema: z.ZodType<T>,
): Record<Name, readonly [string, z.ZodType<T>]> =>
  Object.fromEntries(names.map((name) => [name, [snakeCase(name), schema]])) as never;

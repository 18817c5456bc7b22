import { z } from 'zod';
import { STREAM_COLUMNS, UNITS, type Quantity } from './units.js';

/** A header, or a header whose values are to be multiplied by `scale`, then read in `unit`. */
export type ColumnSource =
  string | { readonly column: string; readonly unit?: string; readonly scale?: number };

const header = z.string().min(1);
const scale = z
  .number()
  .refine((value) => value !== 0, 'must not be zero')
  .optional()
  .describe('Multiplies each value; -1 reverses an axis.');

const source = (quantity: Quantity): z.ZodOptional<z.ZodType<ColumnSource>> =>
  z
    .union([
      header,
      z.strictObject({ column: header, unit: z.enum(Object.keys(UNITS[quantity])).optional(), scale }),
    ])
    .optional();

const table = {
  file: z.string().min(1).optional().describe("The table's name in the flight's folder."),
  time_s: source('time'),
};

function stream<Name extends string>(
  columns: Readonly<Record<Name, Quantity>>,
): z.ZodOptional<z.ZodObject<typeof table & Record<Name, ReturnType<typeof source>>, z.core.$strict>> {
  const sources = Object.entries<Quantity>(columns).map(([name, quantity]) => [name, source(quantity)]);
  const shape = Object.fromEntries(sources) as Record<Name, ReturnType<typeof source>>;
  return z.strictObject({ ...table, ...shape }).optional();
}

export const columnMapSchema = z
  .strictObject({
    time_s: source('time'),
    imu: stream(STREAM_COLUMNS.imu),
    gnss: stream(STREAM_COLUMNS.gnss),
    baro: stream(STREAM_COLUMNS.baro),
    airspeed: stream(STREAM_COLUMNS.airspeed),
    mag: stream(STREAM_COLUMNS.mag),
    commands: z
      .strictObject({
        ...table,
        channels: z
          .record(z.string(), z.union([header, z.strictObject({ column: header, scale })]))
          .optional(),
      })
      .optional(),
  })
  .describe("Where a CSV flight's columns have other names, units or axes than the standard ones.");

export type ColumnMap = z.infer<typeof columnMapSchema>;

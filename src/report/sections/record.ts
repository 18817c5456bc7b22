import { DEGREE } from '../../math/vector.js';
import type { Envelope, Platform } from '../../model/platform.js';
import type { Provenance } from '../../review/result.js';
import { decimal, figure, listed } from '../../text/wording.js';
import { markup, type Content } from '../html/markup.js';
import { code, footnote, numeric, table } from '../html/page.js';
import { flightTitle, type Flights } from './flight-charts.js';

// What makes the report a record of one platform file. These parts need no calibration.

/** What an export would set in the autopilot. */
export interface AutopilotValues {
  readonly firmware: string;
  readonly values: readonly {
    readonly name: string;
    readonly flown?: number;
    readonly value: number;
    readonly basis: string;
    readonly caveat?: string;
  }[];
  readonly leftOut: readonly string[];
}

/** Of the platform file, as it is written. */
export interface Filed {
  readonly sha256: string;
  readonly autopilot?: AutopilotValues;
}

const capitalised = (text: string): string => text[0].toUpperCase() + text.slice(1);

/** One line under the title, by which a printed page can be matched to its file. */
export function recordLine({ flights = [], programVersion }: Provenance, filed?: Filed): Content {
  const distinct = (key: 'startUtc' | 'firmware', length?: number): string[] => [
    ...new Set(flights.flatMap((flight) => flight[key]?.slice(0, length) ?? [])),
  ];
  const [days, firmware] = [distinct('startUtc', 10).sort(), distinct('firmware')];
  const when = days.length > 2 ? `from ${days[0]} to ${days.at(-1)}` : `on ${listed(days)}`;
  return markup`<p class="footnote">${days.length > 0 ? `Flown ${when}` : 'The logs give no date'}${firmware.length > 0 && `, with ${listed(firmware)}`}.
    Made by vdmcal ${programVersion}.${filed && markup` The platform file has SHA-256 <code class="long">${filed.sha256}</code>.`}</p>`;
}

const RANGES: Readonly<
  Record<string, readonly [title: string, unit: string, factor: number, places: number]>
> = {
  airspeedMps: ['True airspeed', 'm/s', 1, 1],
  alphaRad: ['Angle of attack', '°', 1 / DEGREE, 1],
  betaRad: ['Sideslip', '°', 1 / DEGREE, 1],
  rollRateRadps: ['Roll rate', '°/s', 1 / DEGREE, 0],
  pitchRateRadps: ['Pitch rate', '°/s', 1 / DEGREE, 0],
  yawRateRadps: ['Yaw rate', '°/s', 1 / DEGREE, 0],
  propellerRadps: ['Propeller', 'rpm', 30 / Math.PI, 0],
  airDensityKgpm3: ['Air density', 'kg/m³', 1, 2],
};

export function envelopePart({ envelope, airframe, actuators }: Platform): Content {
  if (!envelope) return markup`<p>The platform does not say in which conditions it was flown.</p>`;
  const rows = Object.entries<Envelope['airspeedMps']>(envelope)
    // Flaps that stayed in are a limit too.
    .filter(([key, { min, max }]) => min !== 0 || max !== 0 || key in actuators)
    .map(([key, { mean, sigma, min, max }]) => {
      const [title, unit, factor, places] = RANGES[key] ?? [capitalised(key), '% of throw', 100, 0];
      const span = (...ends: number[]): string =>
        ends.map((end) => decimal(factor * end, places)).join(' to ');
      return {
        title,
        unit,
        usual: span(Math.max(min, mean - 2 * sigma), Math.min(max, mean + 2 * sigma)),
        all: span(min, max),
      };
    });
  return [
    markup`<p>The platform holds for this aircraft at ${figure(airframe.massKg)} kg and its usual balance, unless it is told another loading, and within the range that was mostly flown. Beyond the extremes the model is untested.</p>`,
    table(rows, [
      { title: 'Quantity', cell: ({ title }) => title },
      numeric('Mostly flown (mean ± 2σ)', ({ usual }) => usual),
      numeric('Extremes', ({ all }) => all),
      { title: 'Unit', cell: ({ unit }) => unit },
    ]),
  ];
}

export function autopilotPart(autopilot?: AutopilotValues): Content {
  if (!autopilot)
    return markup`<p>The logs are not those of PX4 or ArduPilot, so there are no flown values to compare. ${code('vdmcal export')} still writes what the flights determined.</p>`;
  const { firmware, values, leftOut } = autopilot;
  return [
    markup`<p>What ${code('vdmcal export')} writes for ${firmware}, beside the values in the log.</p>`,
    values.length > 0 &&
      table(values, [
        { title: 'Parameter', cell: ({ name }) => code(name) },
        numeric('As flown', ({ flown }) => flown ?? 'not logged'),
        numeric('New', ({ value }) => markup`<b>${value}</b>`),
        {
          title: 'Working',
          cell: ({ basis, caveat }) => [
            `${capitalised(basis)}.`,
            caveat && markup` <b class="warning">Commented out: ${caveat}.</b>`,
          ],
        },
      ]),
    leftOut.map((line) => footnote(`Left out ${line}.`)),
  ];
}

export function provenanceSection(source: Flights): Content {
  const { flights = [], inputs } = source.provenance;
  const loggedOf = (name: string): (typeof flights)[number] | undefined =>
    flights.find((each) => each.name === name);
  const span = (spanS: readonly number[]): string => spanS.map((timeS) => decimal(timeS, 1)).join(' to ');
  return [
    markup`<p>The method is after M. Khaghani, <i>Vehicle Dynamic Model Based Navigation for Small UAVs</i> (Swiss Geodetic
      Commission, volume 101). Every figure is also in ${code('result.json')}.</p>`,
    table(source.references.flights, [
      { title: 'Flight', cell: ({ name }) => flightTitle(source, name) },
      { title: 'Role', cell: ({ role }) => role },
      {
        title: 'Start (UTC)',
        cell: ({ name }) => loggedOf(name)?.startUtc?.slice(0, 16).replace('T', ' ') ?? 'not logged',
      },
      { title: 'Firmware', cell: ({ name }) => loggedOf(name)?.firmware ?? 'not logged' },
      numeric("Part used, in the log's time (s)", ({ windowS }) => span(windowS)),
      numeric('Whole log (s)', ({ logSpanS }) => span(logSpanS)),
    ]),
    table(inputs, [
      { title: 'Input', cell: ({ file }) => file },
      { title: 'SHA-256', cell: ({ sha256 }) => markup`<code class="long">${sha256}</code>` },
    ]),
  ];
}

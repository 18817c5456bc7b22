// `npm run score -- [FLIGHT...]`: frozen platforms through many outages, against a stored score. See docs/results.md.
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { mean } from 'd3-array';
import { openLog } from '../../src/files/flights.js';
import { readPlatform } from '../../src/files/platform-file.js';
import { sharedData } from '../../test/support/shared-data.js';
import { positionsOf, readColumns, readJson } from '../field/judge.js';
import { geometricMean, pooled, type Ratio } from './compare.js';
import { FLEET } from './fleet.js';
import { outagesOf, sweep, type Strayed } from './sweep.js';
import { thinned } from './thin.js';

interface Row {
  readonly flight: string;
  readonly platform: string;
  readonly vdm: readonly Strayed[];
  readonly reckoned: readonly Strayed[];
}

const here = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

const { values: options, positionals: words } = parseArgs({
  allowPositionals: true,
  options: {
    platforms: { type: 'string' },
    against: { type: 'string' },
    save: { type: 'string' },
    thin: { type: 'boolean' },
  },
});

/** The frozen platform, or with `--platforms` the one that the field suite has left in that folder. */
const platformPath = (name: string, fieldCase: string): string =>
  options.platforms
    ? join(options.platforms, fieldCase.replace(/^real\//, '').replaceAll('/', '.'), 'platform.yaml')
    : here(`platforms/${name}.yaml`);

async function* rows(): AsyncGenerator<Row> {
  for (const { outageS, platforms, flights } of FLEET)
    for (const flight of flights) {
      if (words.length > 0 && !words.some((word) => flight.name.includes(word))) continue;
      const whole = await openLog(sharedData(flight.log));
      const outagesS = outagesOf(whole, flight.windowS, outageS);
      const log = {
        ...(options.thin ? thinned(whole) : whole),
        ...(flight.withoutPitot && { airspeed: undefined }),
      };
      const truth = flight.truth ? positionsOf(readColumns(sharedData(flight.truth))) : undefined;
      for (const [name, fieldCase] of Object.entries(platforms)) {
        const platform = await readPlatform(platformPath(name, fieldCase));
        const [vdm, reckoned] = (['vdm', 'dead-reckoning'] as const).map((filter) =>
          sweep(platform, log, truth, outagesS, filter),
        );
        yield { flight: flight.name, platform: name, vdm, reckoned };
      }
    }
}

const over = (flight: string, own: readonly Strayed[], other: readonly Strayed[] = []): Ratio[] =>
  other.map(([errorM], i) => ({ flight, ratio: own[i][0] / errorM }));
const meanOf = (ratios: readonly Ratio[]): string =>
  geometricMean(ratios.map(({ ratio }) => ratio)).toFixed(2);
const metres = (all: readonly Strayed[]): string => geometricMean(all.map(([errorM]) => errorM)).toFixed(0);
const rmsOverSigma = (all: readonly Strayed[]): string =>
  Math.sqrt(mean(all, ([errorM, sigmaM]) => (errorM / sigmaM) ** 2) ?? NaN).toFixed(2);
const line = ([flight, platform, ...figures]: readonly string[]): string =>
  flight.padEnd(27) + platform.padEnd(23) + figures.map((figure) => figure.padStart(10)).join('');

function withInterval(ratios: readonly Ratio[]): string {
  const { ratio, interval } = pooled(ratios);
  if (!Number.isFinite(interval[1])) return ratio.toFixed(3);
  const verdict = interval[0] > 1 ? 'worse' : interval[1] < 1 ? 'better' : 'no clear difference';
  return `${ratio.toFixed(3)} (95%: ${interval.map((end) => end.toFixed(3)).join(' to ')}), ${verdict}`;
}

if (!existsSync(sharedData())) {
  console.error('The score needs the reference data in ../shared/data.');
  process.exit(2);
}
const storedPath = options.against ?? here(options.thin ? 'stored-thin.json' : 'stored.json');
const stored = existsSync(storedPath) ? readJson<Row[]>(storedPath) : [];
const overStored = (row: Row, key: 'vdm' | 'reckoned'): Ratio[] =>
  over(
    row.flight,
    row[key],
    stored.find(({ flight, platform }) => flight === row.flight && platform === row.platform)?.[key],
  );
const overReckoned = ({ flight, vdm, reckoned }: Row): Ratio[] => over(flight, vdm, reckoned);

console.log(line(['Flight', 'Platform', 'Outages', 'VDM, m', 'DR, m', 'VDM/DR', '/stored', 'Error/σ']));
const all: Row[] = [];
for await (const row of rows()) {
  all.push(row);
  const { flight, platform, vdm, reckoned } = row;
  const ratios = [overReckoned(row), overStored(row, 'vdm')].map(meanOf);
  console.log(
    line([flight, platform, `${vdm.length}`, metres(vdm), metres(reckoned), ...ratios, rmsOverSigma(vdm)]),
  );
}
const outages = all.flatMap(({ vdm }) => vdm);
const covered = outages.filter(([errorM, sigmaM]) => errorM <= 3 * sigmaM).length;
console.log(`
The VDM's error over the stored one:         ${withInterval(all.flatMap((row) => overStored(row, 'vdm')))}
Dead reckoning's error over the stored one:  ${withInterval(all.flatMap((row) => overStored(row, 'reckoned')))}
The VDM's error over dead reckoning's:       ${withInterval(all.flatMap(overReckoned))}
The VDM's error stays within 3σ in ${covered} of ${outages.length} outages. Over σ, its root mean square is ${rmsOverSigma(outages)}.`);
if (options.save) {
  const rounded = (_: string, value: unknown): unknown =>
    typeof value === 'number' ? Number(value.toPrecision(4)) : value;
  writeFileSync(options.save, `[\n${all.map((row) => JSON.stringify(row, rounded)).join(',\n')}\n]\n`);
}

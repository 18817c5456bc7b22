import { InvalidArgumentError, Option, type Command } from 'commander';
import type { Consent } from '../../files/disk/write-outputs.js';
import { readWaypoints } from '../../files/simulation/waypoint-file.js';
import { DEGREE, type Vec3 } from '../../math/vector.js';
import { DEFAULT_SCENARIO, GUST_SPECTRA, PATTERNS, type Scenario } from '../../simulate/scenario.js';
import { loadingOf, loadingOptions, type LoadingFlags } from './loading-options.js';
import { finiteNumber, numberBetween, numberPair, wholeBetween } from './option-values.js';
import { forceOption } from './shared-options.js';

/** The options that `simulate` and `montecarlo` share. */
export interface ScenarioOptions extends LoadingFlags {
  readonly route: string;
  readonly duration: number;
  readonly airspeed?: number;
  readonly wind?: Vec3;
  readonly gusts: Scenario['gustSpectrum'];
  readonly turbulence: number;
  readonly site?: Scenario['site'];
  readonly seed: number;
  readonly out: string;
  readonly force?: boolean;
}

const DEFAULT_WIND = '3.5:270';

function wind(text: string): Vec3 {
  const [speedMps, fromDeg] = numberPair(text);
  if (speedMps < 0) throw new InvalidArgumentError('Its speed must not be negative.');
  return [-speedMps * Math.cos(fromDeg * DEGREE), -speedMps * Math.sin(fromDeg * DEGREE), 0];
}

function site(text: string): Scenario['site'] {
  const [latitudeDeg, longitudeDeg, heightM, ...more] = text.split(',').map(finiteNumber);
  if (
    !(Math.abs(latitudeDeg) <= 85 && Math.abs(longitudeDeg) <= 180 && heightM >= -500 && heightM <= 6000) ||
    more.length > 0
  )
    throw new InvalidArgumentError(
      'It must be a latitude within 85°, a longitude, and a height from -500 to 6000 m.',
    );
  return { latitudeRad: latitudeDeg * DEGREE, longitudeRad: longitudeDeg * DEGREE, heightM };
}

export const withScenarioOptions = (command: Command, route: string, durationS: number): Command =>
  loadingOptions()
    .reduce((each, option) => each.addOption(option), command)
    .argument('<PLATFORM.yaml>', 'the aircraft to fly; its process noise sets the gusts')
    .option('--route <ROUTE>', `${PATTERNS.join(', ')}, or a CSV file of waypoints`, route)
    .option('--duration <SECONDS>', 'time in the air', numberBetween(10, 7200), durationS)
    .option('--airspeed <MPS>', 'cruise speed (default: from the platform)', numberBetween(3, 100))
    .option('--wind <MPS:DEGREES>', `mean wind, and where it comes from (default: ${DEFAULT_WIND})`, wind)
    .addOption(
      new Option('--gusts <SPECTRUM>', 'shape of the gusts').choices(GUST_SPECTRA).default(GUST_SPECTRA[0]),
    )
    .option(
      '--turbulence <FACTOR>',
      "gusts and wind drift, as a multiple of the platform's",
      numberBetween(0, 20),
      1,
    )
    .option('--site <LAT,LON,HEIGHT>', 'launch site, in degrees and metres (default: 46.5,6.5,450)', site)
    .option('--seed <N>', 'seed of all chance', wholeBetween(0, 2 ** 31 - 1), DEFAULT_SCENARIO.seed)
    .requiredOption('--out <DIR>', 'where to write')
    .addOption(forceOption());

export async function scenarioOf(options: ScenarioOptions): Promise<Scenario> {
  const pattern = PATTERNS.find((name) => name === options.route);
  const loading = loadingOf(options);
  return {
    ...DEFAULT_SCENARIO,
    route: pattern ?? (await readWaypoints(options.route)),
    durationS: options.duration,
    cruiseMps: options.airspeed,
    loading: Object.values(loading).some((value) => value !== undefined) ? loading : undefined,
    windNedMps: options.wind ?? wind(DEFAULT_WIND),
    gustSpectrum: options.gusts,
    turbulence: options.turbulence,
    site: options.site ?? DEFAULT_SCENARIO.site,
    seed: options.seed,
  };
}

export const consentOf = (platformPath: string, { route, force }: ScenarioOptions): Consent => ({
  inputs: [platformPath, route],
  force,
});

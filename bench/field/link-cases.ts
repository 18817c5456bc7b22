import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { max, range, sort } from 'd3-array';
import { GPS_EPOCH_UNIX_S, WEEK_S } from '../../src/earth/gps-time.js';
import { shippedPath } from '../../src/files/program.js';
import { openDataflash } from '../../src/logs/dataflash/container.js';
import { oracleFrame, oracleTlog } from '../../test/support/mavlink-oracle.js';
import { sharedData } from '../../test/support/shared-data.js';
import { geometricMean } from '../score/compare.js';
import { navigated, PASSES, readJson, type FieldCase, type Navigated } from './judge.js';
import { sitlLog } from './modelled-cases.js';
import { atMost, OUTAGE_S, type SitlTruth } from './rival-cases.js';

// What a telemetry link costs, against the log on the card.

type Row = Record<string, number>;
const LEAP_S = 18;

/** A card's log as ArduPlane sends it at its default loop rate: every fifth IMU sample is skipped, and no fix has a climb rate. */
function asTelemetry(path: string): Uint8Array {
  const log = openDataflash(gunzipSync(readFileSync(path)), path);
  const rowsOf = (name: string, fields: string): Row[] => {
    const messages = log.messages(name);
    const columns = ['TimeUS', ...fields.split(' ')].map(
      (field) => [field, messages?.column(field)] as const,
    );
    const instances = messages?.column('I', 'Inst', 'Instance');
    return range(messages?.count ?? 0)
      .filter((row) => name === 'ESC' || !instances?.[row])
      .map((row) => Object.fromEntries(columns.map(([field, values]) => [field, values?.[row] ?? 0])));
  };
  const held = (rows: Row[]): ((atUs: number) => Row) => {
    let next = 0;
    return (atUs) => {
      while (rows[next + 1]?.TimeUS <= atUs) next++;
      return rows[next];
    };
  };
  const [fixes, accuracyAt] = [
    rowsOf('GPS', 'Status GMS GWk Lat Lng Alt Spd GCrs'),
    held(rowsOf('GPA', 'HAcc VAcc SMS')),
  ];
  const [magAt, pitotAt] = [held(rowsOf('MAG', 'MagX MagY MagZ')), held(rowsOf('ARSP', 'DiffPress'))];
  const sent: [atUs: number, message: { name: string } & Record<string, unknown>][] = [];
  const [names, values] = [log.messages('PARM')!.texts('Name')!, log.messages('PARM')!.column('Value')!];
  names.forEach((name, row) =>
    sent.push([0, { name: 'PARAM_VALUE', param_id: name, param_value: values[row], param_type: 9 }]),
  );
  rowsOf('IMU', 'AccX AccY AccZ GyrX GyrY GyrZ').forEach(({ TimeUS, ...imu }, row) => {
    const mag = magAt(TimeUS);
    const fields = [...'xyz'].flatMap((axis) => {
      const upper = axis.toUpperCase();
      return Object.entries({
        acc: imu[`Acc${upper}`],
        gyro: imu[`Gyr${upper}`],
        mag: 1000 * mag[`Mag${upper}`],
      }).map(([name, value]) => [axis + name, value]);
    });
    if (row % 5 !== 4)
      sent.push([TimeUS, { name: 'HIGHRES_IMU', time_usec: TimeUS, ...Object.fromEntries(fields) }]);
  });
  for (const { TimeUS, C1, C2, C3, C4 } of rowsOf('RCOU', 'C1 C2 C3 C4'))
    sent.push([
      TimeUS,
      {
        name: 'SERVO_OUTPUT_RAW',
        time_usec: TimeUS,
        servo1_raw: C1,
        servo2_raw: C2,
        servo3_raw: C3,
        servo4_raw: C4,
      },
    ]);
  for (const { TimeUS, RPM } of rowsOf('ESC', 'RPM'))
    sent.push([TimeUS, { name: 'ESC_TELEMETRY_1_TO_4', rpm: [0, 0, Math.round(RPM), 0] }]);
  for (const { TimeUS, Volt, Curr } of rowsOf('BAT', 'Volt Curr'))
    sent.push([TimeUS, { name: 'SYS_STATUS', voltage_battery: 1000 * Volt, current_battery: 100 * Curr }]);
  for (const { TimeUS, Press } of rowsOf('BARO', 'Press'))
    sent.push([
      TimeUS,
      {
        name: 'SCALED_PRESSURE',
        time_boot_ms: TimeUS / 1000,
        press_abs: Press / 100,
        press_diff: Math.abs(pitotAt(TimeUS).DiffPress) / 100,
      },
    ]);
  let aheadUs = 0;
  for (const { TimeUS, Status, GMS, GWk, Lat, Lng, Alt, Spd, GCrs } of fixes) {
    const { HAcc, VAcc, SMS } = accuracyAt(TimeUS + 1000);
    const place = { lat: 1e7 * Lat, lon: 1e7 * Lng, alt: 1000 * Alt, vel: 100 * Spd, cog: 100 * GCrs };
    sent.push([
      TimeUS,
      {
        name: 'GPS_RAW_INT',
        time_usec: 1000 * SMS,
        fix_type: Status,
        ...place,
        h_acc: 1000 * HAcc,
        v_acc: 1000 * VAcc,
      },
    ]);
    if (Status >= 3) aheadUs ||= 1e6 * (GPS_EPOCH_UNIX_S - LEAP_S + GWk * WEEK_S) + 1000 * (GMS - SMS);
  }
  for (const atUs of range(fixes[0].TimeUS, fixes.at(-1)!.TimeUS, 1e6))
    sent.push(
      [atUs, { name: 'HEARTBEAT', type: 1, autopilot: 3 }],
      [atUs, { name: 'SYSTEM_TIME', time_unix_usec: atUs + aheadUs, time_boot_ms: atUs / 1000 }],
    );
  return oracleTlog(
    sort(sent, ([atUs]) => atUs).map(([atUs, message]) => [atUs + aheadUs, oracleFrame(message)]),
  );
}

/** The log, its frozen platform, and options of `navigate`. Unless a telemetry log is `given`, one is made. */
const linkCase = (
  name: string,
  flights: readonly (readonly [log: string, platform: string, ...options: string[]])[],
  given?: string,
): FieldCase => ({
  name: `ardupilot-sitl/${name}`,
  right: PASSES,
  async observe(session) {
    const folder = mkdtempSync(join(tmpdir(), 'vdmcal-link-'));
    const [platformPath, converted] = [join(folder, 'platform.yaml'), join(folder, 'flight.tlog')];
    const [card, link]: Navigated[][] = [[], []];
    for (const [log, platform, ...options] of flights) {
      copyFileSync(shippedPath(`bench/score/platforms/${platform}.yaml`), platformPath);
      if (!given) writeFileSync(converted, asTelemetry(sitlLog(log)));
      const { outages = [] } = readJson<SitlTruth>(sharedData('ardupilot-sitl/truth/truth.json')).logs[log];
      const spansS = outages.map(({ start_s }) => [start_s, start_s + OUTAGE_S - 1] as const);
      const through = (path: string): Promise<Navigated> =>
        navigated(
          session,
          { platformPath },
          [path, ...options],
          sharedData('ardupilot-sitl/truth', `${log}.csv`),
          spansS,
        );
      card.push(await through(sitlLog(log)));
      link.push(await through(given ?? converted));
    }
    rmSync(folder, { recursive: true });
    const [cardM, linkM] = [card, link].map((runs) => geometricMean(runs.flatMap(({ errorsM }) => errorsM)));
    const sigmas =
      max(link.flatMap(({ errorsM, sigmasM }) => errorsM.map((errorM, i) => errorM / sigmasM[i]))) ?? NaN;
    return {
      exit: [...card, ...link].find(({ exit }) => exit.status !== 0)?.exit ?? link[0].exit,
      checks: [
        atMost("the error over that from the card's log", linkM / cardM, 1.3),
        atMost('the largest error over σ', sigmas, 3),
      ],
      outage: `${linkM.toFixed(0)}, card ${cardM.toFixed(0)}; ratio ${(linkM / cardM).toFixed(2)}; at most ${sigmas.toFixed(1)} σ`,
    };
  },
});

export const LINK_CASES: readonly FieldCase[] = [
  linkCase(
    'link-lossy',
    [['legs-outages', 'sitl-calibration']],
    sharedData('ardupilot-sitl/legs-outages.tlog.gz'),
  ),
  linkCase('link-40-hz', [
    ['legs-outages', 'sitl-calibration'],
    ['legs-outages-bent-compass', 'sitl-calibration'],
    ['legs-outages-no-pitot', 'sitl-calibration', '--without', 'airspeed'],
    ['after-export-outage', 'sitl-calibration'],
    ['stock-survey-outage', 'sitl-stock-calibration'],
  ]),
];

import { median } from 'd3-array';
import type { Autopilot } from '../logs/common/recording.js';
import { openUlog } from '../logs/ulog/container.js';
import { gnssTopics, px4LogOf } from '../logs/ulog/px4-log.js';
import type { AutopilotRecord } from './format/record.js';
import { readLogBytes } from './log-files.js';

/** The delay is a whole number of milliseconds. */
const SAME_AGE_MS = 1;

/** What gives a fix its time in PX4 from 1.18 on. The delay parameter does only if neither the driver nor PPS has. */
export async function px4FixTiming(
  path: string,
  { parameters, instances }: Autopilot,
): Promise<AutopilotRecord['gnssTimedBy']> {
  if (parameters.get('PPS_CAP_ENABLE')) return 'pps';
  const topic = gnssTopics(px4LogOf(openUlog(await readLogBytes(path), path))).at(0);
  const [arrivedUs, sampledUs] = [topic?.column('timestamp'), topic?.column('timestamp_sample')];
  const ageMs =
    arrivedUs && sampledUs && median(sampledUs, (atUs, row) => (atUs ? (arrivedUs[row] - atUs) / 1000 : 0));
  const slot = instances?.gnss ?? 0;
  const delayMs = parameters.get(`SENS_GNSS${slot}_DELAY`) ?? parameters.get(`SENS_GPS${slot}_DELAY`) ?? 0;
  return ageMs && ageMs > 0 && Math.abs(ageMs - delayMs) > SAME_AGE_MS ? 'driver' : 'delay';
}

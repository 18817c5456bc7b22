import { InputError } from '../../errors/input-error.js';
import type { Log, Stream } from '../../flight/flight.js';
import { spanOf, spanText } from '../../flight/series.js';

/** Names the first stream that has no time in common with the IMU. Every command says it in these words. */
export function clockMismatch({
  source: file,
  imu,
  gnss,
  commands,
  baro,
  airspeed,
  mag,
}: Log): InputError | undefined {
  if (!imu) return undefined;
  const [startS, endS] = spanOf(imu);
  const overlaps = (stream: Stream): boolean => spanOf(stream)[0] <= endS && spanOf(stream)[1] >= startS;
  const channels = [...commands.values()];
  const [name, stream] =
    Object.entries({
      'GNSS fixes': gnss,
      commands: channels.find(overlaps) ?? channels.at(0),
      "barometer's readings": baro,
      'airspeed readings': airspeed,
      "compass's readings": mag,
    }).find(([, each]) => each && !overlaps(each)) ?? [];
  return (
    stream &&
    new InputError(
      `the ${name} (${spanText(spanOf(stream))}) and the IMU (${spanText([startS, endS])}) do not overlap`,
      'Put all streams on one clock, in seconds.',
      { file },
    )
  );
}

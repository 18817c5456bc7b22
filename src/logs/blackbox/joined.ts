import { endToEnd, linear, type Columns } from '../common/rows.js';
import type { Arming } from './arming.js';

/** After a reboot the time starts again. Such a log is moved on by a round number of seconds, past a pause. */
const [SHIFT_STEP_S, LEAST_PAUSE_S] = [100, 60];

export function shiftsOf(armings: readonly Arming[]): number[] {
  let [shiftS, endS] = [0, -Infinity];
  return armings.map((arming) => {
    const [timeS] = arming.get('imu') as Columns;
    if (timeS[0] + shiftS <= endS)
      shiftS = SHIFT_STEP_S * Math.ceil((endS + LEAST_PAUSE_S - timeS[0]) / SHIFT_STEP_S);
    endS = timeS[timeS.length - 1] + shiftS;
    return shiftS;
  });
}

/**
 * Each stream of all armings, end to end. A large file must not be held twice, so this empties the armings as it goes,
 * and streams that shared their times in every arming still do.
 */
export function joined(armings: readonly Arming[], shiftsS: readonly number[]): Map<string, Columns> {
  const streams = new Map<string, Columns>();
  const clocks: { parts: (Float64Array | undefined)[]; timeS: Float64Array }[] = [];
  const whole = (parts: readonly (Float64Array | undefined)[]): Float64Array => {
    const present = parts.filter((part) => part !== undefined);
    return present.length === 1 ? present[0] : endToEnd(present);
  };
  const timesOf = (parts: (Float64Array | undefined)[]): Float64Array => {
    const known = clocks.find((clock) => clock.parts.every((part, i) => part === parts[i]));
    if (known) return known.timeS;
    const timeS = whole(parts.map((part, i) => (part && shiftsS[i] ? linear(part, 1, shiftsS[i]) : part)));
    clocks.push({ parts, timeS });
    return timeS;
  };
  for (const name of new Set(armings.flatMap((arming) => [...arming.keys()]))) {
    const remaining = armings.map((arming) => [...(arming.get(name) ?? [])]);
    for (const arming of armings) arming.delete(name);
    const next = (): (Float64Array | undefined)[] => remaining.map((columns) => columns.shift());
    const columns = [timesOf(next())];
    while (remaining.some(({ length }) => length > 0)) columns.push(whole(next()));
    streams.set(name, columns);
  }
  return streams;
}

import { sum } from 'd3-array';

/** A sum of the processes of the thesis's section 1.3.2, in discrete time: the unit of time is one sample. */
export interface Processes {
  readonly whiteVariance: number;
  /** Of one step. */
  readonly walkVariance: number;
  readonly markov: readonly { readonly variance: number; readonly time: number }[];
}

/** Per unit of the process's variance. The series take over where the closed form cancels to nothing. */
function markovWaveletVariance(time: number, half: number): number {
  const [rate, decay] = [1 / time, half / time];
  const lost = -Math.expm1(-decay);
  const slow =
    decay < 1e-2 ? decay ** 3 * (2 / 3 - decay / 2 + (7 * decay ** 2) / 30) : 2 * (decay - lost) - lost ** 2;
  const sampling = rate < 1e-2 ? (rate ** 3 / 6) * (1 + rate ** 2 / 20) : Math.sinh(rate) - rate;
  return (slow + 2 * half * sampling) / (8 * (half * Math.sinh(rate / 2)) ** 2);
}

/** The Haar wavelet variance that the processes have at a width, in samples. */
export function impliedWaveletVariance(processes: Processes, width: number): number {
  let total = processes.whiteVariance / width + (processes.walkVariance * (width ** 2 + 2)) / (12 * width);
  for (const { variance, time } of processes.markov)
    total += variance * markovWaveletVariance(time, width / 2);
  return total;
}

/** Two-sided, at a frequency in cycles per sample. */
function spectralDensity(processes: Processes, frequency: number): number {
  const differenceGain = 4 * Math.sin(Math.PI * frequency) ** 2;
  const markov = sum(processes.markov, ({ variance, time }) => {
    const memory = Math.exp(-1 / time);
    return (variance * (1 - memory ** 2)) / ((1 - memory) ** 2 + memory * differenceGain);
  });
  return processes.whiteVariance + processes.walkVariance / differenceGain + markov;
}

const POINTS_PER_OCTAVE = 96;
const GOLDEN_SHARE = (Math.sqrt(5) - 1) / 2;

/**
 * The covariance of the estimated wavelet variances, each over its true value, for Gaussian processes:
 * 2/N ∫ Hj² Hk² S² df, with N the number of positions of the narrower wavelet.
 */
export function relativeCovariance(
  processes: Processes,
  widths: readonly number[],
  samples: number,
): number[][] {
  const variances = widths.map((width) => impliedWaveletVariance(processes, width));
  const integrals = widths.map(() => widths.map(() => 0));
  for (let point = 0; point < POINTS_PER_OCTAVE * (widths.length + 6); point++) {
    // Jittered, because a regular grid would beat with the ripples of the wide wavelets.
    const frequency = 0.5 * 2 ** (-(point + ((point * GOLDEN_SHARE) % 1)) / POINTS_PER_OCTAVE);
    const bandwidth = (2 * frequency * Math.LN2) / POINTS_PER_OCTAVE;
    const density = spectralDensity(processes, frequency);
    const passed = widths.map((width, j) => {
      const gain =
        (2 * Math.sin((Math.PI * frequency * width) / 2) ** 2) / (width * Math.sin(Math.PI * frequency));
      return (gain ** 2 * density) / variances[j];
    });
    for (let j = 0; j < widths.length; j++)
      for (let k = 0; k < widths.length; k++) integrals[j][k] += passed[j] * passed[k] * bandwidth;
  }
  return integrals.map((row, j) =>
    row.map((integral, k) => (2 * integral) / (samples - widths[Math.min(j, k)] + 1)),
  );
}

import type { Finding } from '../../errors/finding.js';
import type { GnssStream, WindowedFlight } from '../../flight/flight.js';
import { soundFixes } from '../../flight/sound-fixes.js';
import { spansOfInstants, spansText } from '../../flight/spans.js';
import { GAP_S } from '../../flight/thresholds.js';
import type { Platform } from '../../model/platform.js';
import type { Fault } from '../../screening/fault.js';
import { findingOf, withNote, type Screening } from '../../screening/screen.js';
import type { FlightReference } from '../results.js';
import { airFinding, airOfFlight } from './air-density.js';
import { confirmed } from './confirm.js';
import { pitotDrift } from './pitot-drift.js';
import type { Smoothed } from './smoothed-reference.js';
import { REJECTED_SHARES } from './thresholds.js';
import { unmappedChannels } from './unmapped-channels.js';

function fixFaults({ flight }: WindowedFlight, { source, rejectedS, fixes }: Smoothed['gnss']): Fault[] {
  const faults: Fault[] = [];
  if (flight.ppk && source !== 'ppk')
    faults.push({
      severity: 'warning',
      code: 'ppk-unused',
      message: 'The PPK solution does not cover the flight, so the on-board fixes are the reference.',
      cure: 'Check that it is of this flight, or choose a window inside it.',
    });
  const share = rejectedS.length / Math.max(1, fixes);
  if (share > 0) {
    const isDoubtful = share > REJECTED_SHARES.warning;
    faults.push({
      severity: share > REJECTED_SHARES.failure ? 'failure' : isDoubtful ? 'warning' : 'note',
      code: 'gnss-outliers',
      message: `${rejectedS.length} of ${fixes} GNSS fixes disagreed with the IMU and were left out: ${spansText(spansOfInstants(rejectedS, GAP_S))}.`,
      cure: isDoubtful ? "Check the antenna's view of the sky, the IMU's axes and the clocks." : undefined,
    });
  }
  return faults;
}

/** Completes a flight's reference with all that is wrong with its log, now that the track shows it. */
export function checkReference(
  platform: Platform,
  input: WindowedFlight,
  solved: Omit<FlightReference, 'air' | 'unmapped' | 'pitotFaultsS' | 'faulty'>,
  screening: Screening,
): { reference: FlightReference; findings: Finding[] } {
  const { flight, role, windowS } = input;
  const pitot = pitotDrift(platform, flight, solved);
  const fixes = solved.gnss.source === 'ppk' ? (flight.ppk as GnssStream) : flight.gnss;
  const jumpedS = soundFixes(fixes, windowS).jumps.flatMap(({ stampsS }) => stampsS);
  const unmapped = unmappedChannels(platform, input);
  const reference = {
    ...solved,
    air: airOfFlight(input, solved),
    unmapped: unmapped.stretches,
    gnss: { ...solved.gnss, rejectedS: [...solved.gnss.rejectedS, ...jumpedS].sort((a, b) => a - b) },
    pitotFaultsS: pitot.spansS,
    faulty: false,
  };
  const faults = [
    ...screening.faults,
    ...screening.suspicions.flatMap((suspicion) => confirmed(suspicion, platform, input, reference)),
    ...pitot.faults.map((fault): Fault =>
      role === 'calibration'
        ? withNote(fault, 'Those readings are left out.')
        : { ...fault, severity: 'failure' },
    ),
    ...fixFaults(input, solved.gnss),
  ];
  const faulty = pitot.faults.length > 0 || faults.some(({ severity }) => severity === 'failure');
  const findings = [
    ...faults.map((fault) => findingOf(input, fault)),
    ...unmapped.findings,
    ...(role === 'calibration' ? [airFinding(reference)] : []),
  ];
  return { reference: { ...reference, faulty }, findings };
}

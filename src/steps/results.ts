import type { Finding } from '../errors/finding.js';
import type { Columns3, FlightInput, Span } from '../flight/flight.js';
import type { Track } from '../flight/track.js';
import type { Vec3 } from '../math/vector.js';
import type { Requirement } from '../model/calibration.js';
import type { Coefficient, Gnss, Platform } from '../model/platform.js';
import type { Turbulence } from '../navigation/wind/wind-states.js';
import type { ActuatorName } from '../model/terms.js';
import type { AirOfFlight } from '../earth/air-of-flight.js';
import type { Estimate } from '../math/estimate.js';

// What each step returns. All of it is plain data, so that it can be saved and sent between threads.

export interface StepResult {
  /** The platform as it is known after this step. */
  readonly platform: Platform;
  readonly findings: readonly Finding[];
}

export type { Estimate };

export interface BenchFit {
  readonly actuator: ActuatorName;
  readonly channel: string;
  readonly scale: number;
  readonly shift: number;
  readonly rSquared: number;
}

/** Step 1. Its platform holds the priors. */
export interface LeverArmResult extends StepResult {
  readonly benchFits: readonly BenchFit[];
}

/** The forward filter's estimates, about once a second. */
interface InsHistory {
  readonly timeS: Float64Array;
  readonly accelerometerBiasMps2: Columns3;
  readonly gyroBiasRadps: Columns3;
  readonly gnssLeverArmBodyM: Columns3;
  readonly gnssLeverArmSigmaM: Columns3;
}

export interface GnssQuality {
  readonly source: 'ppk' | 'on-board';
  readonly fixes: number;
  readonly rateHz: number;
  readonly longestGapS: number;
  /** Stamps of the fixes that were rejected as outliers, or left out as part of a jump. */
  readonly rejectedS: readonly number[];
  /** Where no fix was used, for whatever reason, so that the track rests on the IMU alone. */
  readonly gapsS: readonly Span[];
  /** Against the smoothed solution. */
  readonly residualHorizontalM: number;
  readonly residualVerticalM: number;
  readonly delayS: Estimate;
}

/** A time in which a channel that no actuator follows, such as the flaps', is away from where it usually rests. */
export interface UnmappedStretch {
  readonly channel: string;
  readonly spanS: Span;
}

export interface FlightReference {
  /** Whether its fixes are of another antenna than the platform's. `receiver` has that one. */
  readonly ownAntenna?: boolean;
  readonly name: string;
  readonly role: FlightInput['role'];
  /** The part that is used: as given, or as detected. */
  readonly windowS: Span;
  /** Where it differs from the airframe's. */
  readonly loading?: FlightInput['loading'];
  /** The whole log. */
  readonly logSpanS: Span;
  /** Smoothed, at about 10 Hz, over the window. */
  readonly track: Track;
  /** Smoothed, at the track's times, along the IMU's axes. */
  readonly accelerometerBiasMps2: Columns3;
  readonly gyroBiasRadps: Columns3;
  readonly history: InsHistory;
  readonly gnss: GnssQuality;
  /** The noise, timing and lever-arm of the fixes that the solution used. */
  readonly receiver: Gnss;
  readonly baro?: { readonly biasM: Estimate; readonly scale: Estimate };
  readonly air: AirOfFlight;
  readonly unmapped: readonly UnmappedStretch[];
  /** Where the pitot's scale has changed, as when it ices. Step 3 does not use its readings there. */
  readonly pitotFaultsS: readonly Span[];
  /** Whether the log has a fault for which its outage says nothing of the model. */
  readonly faulty: boolean;
}

/** The compass against the smoothed attitude. The calibration itself is in the platform. */
export interface CompassResult {
  readonly used: boolean;
  /** The root mean square of the heading's error on the calibration flights, as logged and as calibrated. */
  readonly loggedScatterRad: number;
  readonly scatterRad: number;
  /** The first flight with a compass: its local field, and those two errors along it. */
  readonly flight: string;
  readonly fieldNedUt: Vec3;
  readonly timeS: Float64Array;
  readonly loggedErrorRad: Float64Array;
  readonly errorRad: Float64Array;
}

/** Step 2. Its platform has the sensors' noise, lever-arm and delay, from calibration flights alone. */
export interface ReferenceResult extends StepResult {
  /** Of the on-board receiver's delay. */
  readonly gnssDelaySigmaS: number;
  readonly flights: readonly FlightReference[];
  readonly compass?: CompassResult;
}

/** A coefficient has moved when it lies this many of an earlier platform's σ from its value there. One in twenty does by chance. */
export const MOVED_SIGMAS = 2;

export interface CoefficientEstimate extends Coefficient {
  readonly prior: Estimate;
  /** From the regression. */
  readonly start: number;
  /** From the EKF, before the likelihood refinement. */
  readonly ekf: number;
  readonly fixed: boolean;
  /** The EKF's pass, at `ParameterResult.historyTimeS`. */
  readonly history: { readonly value: Float64Array; readonly sigma: Float64Array };
  /** Where the likelihood refinement stood at the start of each iteration. It ends on `value`. */
  readonly refinement: readonly number[];
  /** With an earlier platform as the prior: the change, in units of the earlier σ. */
  readonly movedSigmas?: number;
}

export interface WindHistory {
  readonly flight: string;
  readonly timeS: Float64Array;
  readonly windNedMps: Columns3;
}

export interface TermSuggestion extends Estimate {
  readonly name: string;
  /** Gain in log-likelihood on stretches of flight that a fit with the term did not see. */
  readonly heldOutGain: number;
}

/** A coefficient for which two parts of the flights give values further apart than chance would. */
export interface Disagreement {
  readonly name: string;
  /** Such as `the flights`. */
  readonly between: string;
  /** By how much that has widened its σ. */
  readonly sigmaFactor: number;
}

/** Another fitted constant: a delay, a lag, a lever-arm, a boresight angle. */
export interface ConstantEstimate extends Estimate {
  readonly name: string;
  readonly unit: string;
  readonly priorSigma: number;
}

/** A stretch of a calibration flight that the fit did not use. `stall` is all flight beyond ordinary flow angles. */
export interface LeftOut {
  readonly flight: string;
  readonly spanS: Span;
  readonly reason: 'no-gnss' | 'stall' | 'unexplained' | 'unmapped-channel';
}

/** Step 3. Its platform is the calibrated one; `coefficients` is in the same order as the platform's. */
export interface ParameterResult extends StepResult {
  readonly coefficients: readonly CoefficientEstimate[];
  /** Seconds of the manoeuvres that the EKF passed through, running on from one flight to the next. */
  readonly historyTimeS: Float64Array;
  readonly constants: readonly ConstantEstimate[];
  /** Of the fit's own errors. The platform's also holds the air density, which links every coefficient. */
  readonly correlation: readonly (readonly number[])[];
  /** Sets of coefficients that the data determine only together. */
  readonly groups: readonly (readonly string[])[];
  /** Optional terms that the data did not support. */
  readonly droppedTerms: readonly string[];
  /** Effects of the actuators and the pitot that were looked for, and that the data did not show. */
  readonly droppedEffects: readonly string[];
  readonly disagreements: readonly Disagreement[];
  /** How much the flights count against the priors. It is 1: their excess scatter widens σ instead. */
  readonly dataWeight: number;
  /** How many of its σ the last iteration moved a coefficient, at most. Another would move it less. */
  readonly remainingSigmas: number;
  readonly suggestions: readonly TermSuggestion[];
  readonly wind: readonly WindHistory[];
  readonly leftOut: readonly LeftOut[];
  readonly ekfPasses: number;
  readonly refinementIterations: number;
  readonly converged: boolean;
}

/** One filter through one outage, about once a second. */
export interface OutageRun {
  readonly horizontalErrorM: Float64Array;
  readonly errorM: Float64Array;
  /** The root of the summed variances, so comparable with the errors above. */
  readonly horizontalSigmaM: Float64Array;
  readonly sigmaM: Float64Array;
  /** From the reference's position at the start of the outage. */
  readonly northM: Float64Array;
  readonly eastM: Float64Array;
  readonly maxErrorM: number;
  readonly maxHorizontalErrorM: number;
  readonly maxSigmaM: number;
}

export interface SweepFigures {
  readonly medianM: number;
  readonly worstM: number;
  /** Median of the error at the outage's end over the σ predicted for it. */
  readonly errorOverSigma: number;
}

/** Largest errors over outages of one length, started all along a flight. */
export interface SweepRow {
  readonly durationS: number;
  readonly outages: number;
  readonly vdm: SweepFigures;
  readonly ins: SweepFigures;
  readonly deadReckoning: SweepFigures;
}

/** The horizontal error at the outage's end, split with hindsight. The parts are lengths of vectors, and do not add up. */
export interface ErrorBudget {
  /** Mean winds before the outage and at its end. */
  readonly windBeforeNedMps: Vec3;
  readonly windAfterNedMps: Vec3;
  /** The same as `windM`, under its first name. */
  readonly windDriftM: number;
  readonly totalM: number;
  /** How far the change of wind carried the aircraft. The filter may follow some of that. */
  readonly windM: number;
  /** From flying on with a wrong heading. */
  readonly headingM: number;
  /** What neither explains, for the model and the other sensors. */
  readonly remainderM: number;
}

/** One measured signal against the model flown on the commands alone, from the filter's state up to a second before. */
export interface SignalFit {
  readonly signal: string;
  readonly unit: string;
  readonly rSquared: number;
  /** The liveliest half minute. */
  readonly timeS: Float64Array;
  readonly measured: Float64Array;
  readonly predicted: Float64Array;
}

export interface InnovationCheck {
  readonly sensor: string;
  /** Mean squared normalised innovation: 1 when the noise model is right. */
  readonly normalisedVariance: number;
  /** From one innovation to the next: 0 when it is right. */
  readonly autocorrelation: number;
}

/** σ after over σ before, for one state (thesis, section 5.1.3). */
export interface UncertaintyRatio {
  readonly state: string;
  readonly withGnss: number;
  readonly inOutage: number;
}

export interface FlightOutage {
  readonly name: string;
  readonly role: FlightInput['role'];
  /** Whether any of the flight, and whether any of the outage itself, was used to calibrate. */
  readonly usedToCalibrate: boolean;
  readonly outageUsedToCalibrate: boolean;
  /** Whether the log has a fault, so that these figures say nothing of the model. */
  readonly faulty: boolean;
  readonly outageS: Span;
  /** The share of the outage in which the VDM filter used its model, and where it followed the IMU alone. */
  readonly vdmShare: number;
  readonly suspendedS: readonly Span[];
  readonly timeS: Float64Array;
  readonly referenceNorthM: Float64Array;
  readonly referenceEastM: Float64Array;
  readonly vdm: OutageRun;
  readonly ins: OutageRun;
  readonly deadReckoning: OutageRun;
  /** What the VDM filter had learnt of the day's wind when the outage began. */
  readonly turbulence?: Turbulence;
  readonly sweep: readonly SweepRow[];
  readonly budget: ErrorBudget;
  readonly wind: WindHistory;
  readonly fits: readonly SignalFit[];
  readonly innovations: readonly InnovationCheck[];
  readonly uncertaintyRatios: readonly UncertaintyRatio[];
  /** Of all states at the outage's end, in the order of `uncertaintyRatios`. */
  readonly stateCorrelation: readonly (readonly number[])[];
}

/** How far each was from the first fix after a real gap in a log's GNSS, horizontally. */
export interface GapErrors {
  readonly flight: string;
  readonly spanS: Span;
  readonly vdmM?: number;
  readonly deadReckoningM?: number;
  readonly insM?: number;
  /** Of the position that the autopilot logged. */
  readonly autopilotM?: number;
}

/** The baselines may not have been flown. */
export interface ByFilter<T> {
  readonly vdm: T;
  readonly deadReckoning?: T;
  readonly ins?: T;
}

/** One outage: a real gap in a log's GNSS, or a cut that tests. Errors and σ are horizontal. */
export interface FlownOutage {
  readonly flight: string;
  readonly startS: number;
  readonly durationS: number;
  readonly real: boolean;
  /** Whether the fit saw the fixes of this time, and whether the log has a fault. */
  readonly usedToCalibrate?: boolean;
  readonly faulty?: boolean;
  /** The largest. Of a real gap, the one when the fixes came back, since no other is known. */
  readonly errorM: ByFilter<number> & { readonly autopilot?: number };
  /** The largest error so far, after each second. A real gap has none. */
  readonly largestM?: ByFilter<Float64Array>;
  /** What the VDM filter predicted, after each second. */
  readonly sigmaM: Float64Array;
}

export interface Spread {
  readonly medianM: number;
  readonly worstM: number;
}

export interface PooledErrors extends ByFilter<Spread> {
  readonly outages: number;
  /** How many of them are real gaps. Only those show the autopilot. */
  readonly real: number;
  readonly autopilot?: Spread;
  /** The shortest and the longest. */
  readonly lengthsS: readonly [number, number];
}

/** The VDM's largest error in so long without GNSS, over the outages that last as long. */
export interface BandRow {
  readonly timeS: number;
  readonly outages: number;
  /** What they are worth, since they overlap. */
  readonly independent: number;
  readonly medianM: number;
  /** The root mean square of the predicted σ. */
  readonly sigmaM: number;
  /** A new outage in such air stays within it 19 times in 20. */
  readonly boundM: number;
}

export interface RequirementVerdict extends Requirement {
  /** False once an outage broke it, true if the bound lies within it, and null where the flights cannot show it. */
  readonly met: boolean | null;
  /** How many outages broke it, and the largest error seen within its time. */
  readonly missed: number;
  readonly worstM?: number;
  /** For its time. Absent where no outage lasted as long. */
  readonly boundM?: number;
  /** How long the bound stays within its error. */
  readonly heldForS: number;
}

/** What all outages show together. The figures of the band are those for `durationS`. */
export interface Evidence extends Pick<BandRow, 'independent' | 'sigmaM' | 'boundM'> {
  /** Only the fairest kind counts: outages that the fit never saw, else those that it saw, else those of faulty logs. */
  readonly basis: 'held-out' | 'calibration' | 'faulty';
  readonly counted: number;
  readonly durationS: number;
  /** Of the outages that last `durationS`. */
  readonly headline: PooledErrors;
  /** Of all real gaps, whatever their length. */
  readonly gaps?: PooledErrors;
  readonly band: readonly BandRow[];
  readonly requirement?: RequirementVerdict;
}

/** The headline flight's outage again, as if the aircraft had carried no pitot on that flight. Each largest horizontal error is absent if that filter gave up. */
export interface WithoutPitot {
  readonly vdmM?: number;
  readonly deadReckoningM?: number;
}

/** Step 4. A flight that is too short for any outage is left out, with a finding. */
export interface OutageResult {
  readonly flights: readonly FlightOutage[];
  /** The flight that is shown first: the last sound one for evaluation, else the last sound one. */
  readonly headline: string;
  readonly gaps: readonly GapErrors[];
  readonly flown: readonly FlownOutage[];
  /** Absent where no outage could be flown. */
  readonly evidence?: Evidence;
  /** Absent where that flight's filters used no pitot, and in a quick test. */
  readonly withoutPitot?: WithoutPitot;
  readonly findings: readonly Finding[];
}

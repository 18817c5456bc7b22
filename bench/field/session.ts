import { spawn } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Finding } from '../../src/errors/finding.js';

export interface Exit {
  readonly status: number;
  readonly stdout: string;
  readonly stderr: string;
}

interface Errors {
  readonly max_error_m: number;
  readonly max_sigma_m: number;
}

export type SweepRow = { duration_s: number } & Record<
  'vdm' | 'dead_reckoning' | 'ins',
  { median_m: number }
>;

/** The part of `result.json` that the suite reads. */
export interface Result {
  readonly review: {
    readonly findings: readonly Finding[];
    readonly summary: readonly string[];
    readonly modes: readonly { name: string; real_per_s: number; imaginary_radps: number }[];
  };
  readonly references: { readonly flights: readonly { name: string; gnss: { fixes: number } }[] };
  readonly parameters: {
    readonly coefficients: readonly { name: string; value: number; sigma: number; status: string }[];
    readonly constants: readonly { name: string; value: number }[];
    readonly converged: boolean;
    readonly disagreements: readonly unknown[];
    readonly platform: {
      readonly sensors: {
        airspeed: { scale: number; use: boolean; delay_s?: number };
        baro: { use: boolean };
        imu: { boresight_rad: number[] };
      };
    };
    readonly left_out?: readonly { flight: string; span_s: [number, number] }[];
  };
  readonly outages: {
    readonly headline: string;
    readonly flights: readonly {
      name: string;
      outage_used_to_calibrate: boolean;
      vdm: Errors;
      dead_reckoning: Errors;
      ins: Errors;
      sweep: readonly SweepRow[];
    }[];
  };
}

/** Without a result where the command stopped before it had one. */
export interface Run extends Exit {
  readonly result?: Result;
  readonly calibrationPath: string;
  readonly platformPath: string;
}

export function execute([command, ...words]: readonly string[]): Promise<Exit> {
  const child = spawn(command, words, { stdio: ['ignore', 'pipe', 'pipe'] });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const)
    child[stream].setEncoding('utf8').on('data', (text: string) => (output[stream] += text));
  return new Promise((resolve) => {
    child.on('error', (error) => resolve({ status: 1, stdout: '', stderr: error.message }));
    child.on('close', (status) => resolve({ status: status ?? 1, ...output }));
  });
}

/** The public commands, with a fresh folder for each case. Work that several cases share is done once. */
export class FieldSession {
  private readonly runs = new Map<string, Promise<Run>>();

  constructor(
    private readonly program: readonly string[],
    private readonly outDir: string,
  ) {}

  vdmcal(...words: readonly (string | number)[]): Promise<Exit> {
    return execute([...this.program, ...words.map(String)]);
  }

  /** Emptied first, so that no saved step shortens a time. */
  folder(name: string): string {
    const folder = join(this.outDir, name.replaceAll('/', '.'));
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    return folder;
  }

  /** `run` on the calibration file that `prepare` names or writes. It returns the exit of a command that refused. */
  run(name: string, prepare: (folder: string) => string | Promise<string | Exit>): Promise<Run> {
    const start = async (): Promise<Run> => {
      const folder = this.folder(name);
      const platformPath = join(folder, 'platform.yaml');
      const calibrationPath = await prepare(folder);
      if (typeof calibrationPath !== 'string')
        return { ...calibrationPath, calibrationPath: '', platformPath };
      const exit = await this.vdmcal('run', calibrationPath, '--out', folder);
      const finished = exit.status === 0 || exit.status === 3;
      const result = finished ? JSON.parse(readFileSync(join(folder, 'result.json'), 'utf8')) : undefined;
      return { ...exit, result, calibrationPath, platformPath };
    };
    if (!this.runs.has(name)) this.runs.set(name, start());
    return this.runs.get(name) as Promise<Run>;
  }

  /** `init` on the logs, then `run` on its file, unedited. */
  initAndRun(name: string, logs: readonly string[], options: string): Promise<Run> {
    return this.run(name, async (folder) => {
      const path = join(folder, 'calibration.yaml');
      const exit = await this.vdmcal('init', ...logs, ...options.split(' '), '--out', path);
      return exit.status === 0 ? path : exit;
    });
  }
}

import { sort } from 'd3-array';
import { adjointProgram, type AdjointLayout } from './adjoint-program.js';
import type { Backend, Machine, Program } from './program.js';

/** Copying this many slots in vain costs less than starting another copy. */
const BRIDGED_SLOTS = 64;

type Range = [start: number, end: number];

function rangesOf(slots: Iterable<number>): Range[] {
  const ranges: Range[] = [];
  for (const slot of sort(slots)) {
    const last = ranges.at(-1);
    if (last && slot - last[1] < BRIDGED_SLOTS) last[1] = slot + 1;
    else ranges.push([slot, slot + 1]);
  }
  return ranges;
}

/** The adjoints of a machine's programs. Their memory holds three times its slots: after, before, and the derivatives. */
export interface CompiledAdjoints {
  readonly slots: number;
  /** By program: the slots that must be kept from before it runs, and from after. */
  readonly kept: readonly { readonly before: readonly Range[]; readonly after: readonly Range[] }[];
  readonly instantiate: () => Machine;
}

export function compileAdjoints(
  programs: readonly Program[],
  slots: number,
  backend: Backend,
): CompiledAdjoints {
  let end = 3 * slots + 2;
  const layout: AdjointLayout = {
    before: slots,
    adjoint: 2 * slots,
    one: 3 * slots,
    allocate: (count) => (end += count) - count,
  };
  const adjoints = programs.map((program) => adjointProgram(program, layout));
  const instantiate = backend(
    adjoints.map(({ program }) => program),
    end,
  );
  return {
    slots,
    kept: adjoints.map(({ reads }) => ({
      before: rangesOf([...reads].filter((address) => address >= slots).map((address) => address - slots)),
      after: rangesOf([...reads].filter((address) => address < slots)),
    })),
    instantiate: () => {
      const machine = instantiate();
      machine.memory[layout.one] = 1;
      return machine;
    },
  };
}

/** One run of a program: a copy of each range that its adjoint reads. */
interface Frame {
  readonly program: number;
  readonly copies: readonly Float64Array[];
}

/** A range of the original's memory, and where the adjoint program expects it. */
interface Kept {
  readonly view: Float64Array;
  readonly address: number;
}

/** Records which programs a machine runs and on what, and then carries derivatives back through them. */
export class Tape {
  /** For each slot, the derivative of the result by the value that it holds at the present point of the way back. */
  readonly adjoints: Float64Array;
  private readonly reverse: Machine;
  /** By program. The first `beforeCount` are copied before it runs. */
  private readonly kept: readonly { readonly ranges: readonly Kept[]; readonly beforeCount: number }[];
  private readonly spare: Frame[][];
  private readonly entries: (Frame | (() => void))[] = [];

  constructor(
    private readonly forward: Machine,
    { slots, kept, instantiate }: CompiledAdjoints,
  ) {
    this.reverse = instantiate();
    this.adjoints = this.reverse.memory.subarray(2 * slots, 3 * slots);
    const keptAt =
      (offset: number) =>
      ([start, end]: Range): Kept => ({ view: forward.memory.subarray(start, end), address: offset + start });
    this.kept = kept.map(({ before, after }) => ({
      ranges: [...before.map(keptAt(slots)), ...after.map(keptAt(0))],
      beforeCount: before.length,
    }));
    this.spare = kept.map(() => []);
  }

  run(program: number): void {
    const { ranges, beforeCount } = this.kept[program];
    const frame = this.spare[program].pop() ?? { program, copies: ranges.map(({ view }) => view.slice()) };
    for (let i = 0; i < beforeCount; i++) frame.copies[i].set(ranges[i].view);
    this.forward.run[program]();
    for (let i = beforeCount; i < ranges.length; i++) frame.copies[i].set(ranges[i].view);
    this.entries.push(frame);
  }

  /** `visit` is called when the way back passes this point, and may read and change the adjoints. */
  mark(visit: () => void): void {
    this.entries.push(visit);
  }

  /** Goes back over all that is recorded, and forgets it. */
  rewind(): void {
    const { entries, reverse } = this;
    for (let entry = entries.pop(); entry; entry = entries.pop()) {
      if (typeof entry === 'function') {
        entry();
        continue;
      }
      const { ranges } = this.kept[entry.program];
      for (let i = 0; i < ranges.length; i++) reverse.memory.set(entry.copies[i], ranges[i].address);
      reverse.run[entry.program]();
      this.spare[entry.program].push(entry);
    }
  }
}

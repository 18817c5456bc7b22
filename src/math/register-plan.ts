import { greatest, range } from 'd3-array';
import type { Assignment } from './compile-javascript.js';
import { isUnary, slotOf, type Expr, type Node, type Operation } from './expression.js';

// V8 orders pure arithmetic breadth first, and then spills more than half of its results. But it keeps loads and stores
// in their order. So a plan says when each value leaves the registers and when it comes back, and V8 has to follow.

export type Operand = { readonly register: number } | { readonly constant: number };

export type Move =
  | { readonly load: number; readonly into: number }
  | { readonly compute: Operation; readonly operands: readonly Operand[]; readonly into: number }
  | { readonly store: number; readonly from: Operand };

export interface RegisterPlan {
  readonly moves: readonly Move[];
  /** After the last slot in which a value waits. */
  readonly end: number;
}

/** A node to compute from its inputs, or a slot to store the one input in. */
interface Job {
  readonly result: Node | number;
  readonly inputs: readonly Expr[];
}

const isNode = (x: Expr): x is Node => typeof x !== 'number';

/** Depth first. Each slot that is read gets one node, which `variables` gives. */
function jobsOf(assignments: readonly Assignment[]): { jobs: Job[]; variables: Map<number, Node> } {
  const jobs: Job[] = [];
  const variables = new Map<number, Node>();
  const computed = new Set<Node>();
  const visit = (x: Expr): Expr => {
    if (!isNode(x) || computed.has(x)) return x;
    if (x.op === 'variable') {
      if (!variables.has(slotOf(x))) variables.set(slotOf(x), x);
      return variables.get(slotOf(x)) as Node;
    }
    // The newer operand first: in a long sum it is the rest of the sum, and the terms then need not wait.
    if (isNode(x.a) && isNode(x.b) && x.b.id > x.a.id) visit(x.b);
    jobs.push({ result: x, inputs: isUnary(x.op) ? [visit(x.a)] : [visit(x.a), visit(x.b)] });
    computed.add(x);
    return x;
  };
  for (const [slot, value] of assignments) jobs.push({ result: slot, inputs: [visit(value)] });
  return { jobs, variables };
}

/** What the planner knows of a node. */
interface Value {
  /** The jobs that still need it, with the next one last. */
  readonly uses: number[];
  register: number | undefined;
  /** Where it can be loaded from. */
  slot: number | undefined;
}

class Planner implements RegisterPlan {
  readonly moves: Move[] = [];
  end: number;
  private readonly values = new Map<Node, Value>();
  private readonly holders: Value[] = [];
  private readonly vacantRegisters: number[];
  private readonly vacantSlots: number[] = [];

  constructor(
    assignments: readonly Assignment[],
    registers: number,
    private readonly firstSpare: number,
  ) {
    this.end = firstSpare;
    this.vacantRegisters = range(registers);
    const { jobs, variables } = jobsOf(assignments);
    for (let index = jobs.length - 1; index >= 0; index--)
      for (const input of jobs[index].inputs) if (isNode(input)) this.valueOf(input).uses.push(index);
    for (const [slot, node] of variables) this.valueOf(node).slot = slot;
    for (const { result, inputs } of jobs) {
      if (isNode(result)) this.compute(result, inputs);
      else this.store(result, inputs[0], variables.get(result));
    }
  }

  private valueOf(node: Node): Value {
    if (!this.values.has(node)) this.values.set(node, { uses: [], register: undefined, slot: undefined });
    return this.values.get(node) as Value;
  }

  private compute(node: Node, inputs: readonly Expr[]): void {
    const operands = this.take(inputs);
    this.moves.push({ compute: node.op as Operation, operands, into: this.hold(this.valueOf(node)) });
  }

  private store(slot: number, input: Expr, overwritten?: Node): void {
    if (overwritten && this.valueOf(overwritten).uses.length > 0) this.spill(this.valueOf(overwritten));
    const [from] = this.take([input]);
    this.moves.push({ store: slot, from });
    if (isNode(input)) this.valueOf(input).slot ??= slot;
  }

  /** Brings one job's inputs into registers, and frees what no later job needs. */
  private take(inputs: readonly Expr[]): Operand[] {
    const operands = inputs.map((x) =>
      isNode(x) ? { register: this.fetch(this.valueOf(x)) } : { constant: x },
    );
    for (const input of inputs) {
      if (!isNode(input)) continue;
      const { uses, register, slot = -1 } = this.valueOf(input);
      uses.pop();
      if (uses.length > 0) continue;
      this.vacantRegisters.push(register as number);
      if (slot >= this.firstSpare) this.vacantSlots.push(slot);
    }
    return operands;
  }

  private fetch(value: Value): number {
    if (value.register === undefined) {
      const into = this.hold(value);
      this.moves.push({ load: value.slot as number, into });
    }
    return value.register as number;
  }

  private spill(value: Value): void {
    const register = this.fetch(value);
    value.slot = this.vacantSlots.pop() ?? this.end++;
    this.moves.push({ store: value.slot, from: { register } });
  }

  private hold(value: Value): number {
    const register = this.vacantRegisters.pop() ?? this.evict();
    this.holders[register] = value;
    return (value.register = register);
  }

  /** The value that is needed last makes room (Belady, 1966). */
  private evict(): number {
    const leaving = greatest(this.holders, ({ uses }) => uses[uses.length - 1]) as Value;
    const register = leaving.register as number;
    if (leaving.slot === undefined) this.spill(leaving);
    leaving.register = undefined;
    return register;
  }
}

/** The assignments for a machine with so many registers, at least two. Values wait in the slots from `firstSpare` on. */
export const planRegisters = (
  assignments: readonly Assignment[],
  registers: number,
  firstSpare: number,
): RegisterPlan => new Planner(assignments, registers, firstSpare);

/** A node of an expression graph. Models are written once in these, then differentiated and compiled. */
export interface Node {
  readonly id: number;
  readonly op: Operation | 'variable';
  readonly a: Expr;
  readonly b: Expr;
  /** Starts a chain of the nodes whose newest operand this is. Looking there first makes equal subexpressions one node. */
  lastUser: Node | undefined;
  /** The next in such a chain. An array for each node would take more memory than the nodes do. */
  readonly earlierUser: Node | undefined;
}

/** Plain numbers fold at once, so a model called with numbers simply returns its value. */
export type Expr = number | Node;

const OPERATIONS = {
  add: (a: number, b: number): number => a + b,
  sub: (a: number, b: number): number => a - b,
  mul: (a: number, b: number): number => a * b,
  div: (a: number, b: number): number => a / b,
  max: Math.max,
  atan2: Math.atan2,
  neg: (a: number): number => -a,
  sqrt: Math.sqrt,
  exp: Math.exp,
  log: Math.log,
  /** 1 above zero, else 0. */
  step: (a: number): number => (a > 0 ? 1 : 0),
} as const;
export type Operation = keyof typeof OPERATIONS;

export const isUnary = (op: Operation): boolean => OPERATIONS[op].length === 1;

let nextId = 0;

const idOf = (x: Expr): number => (typeof x === 'number' ? -1 : x.id);

const newNode = (op: Node['op'], a: Expr, b: Expr, earlierUser?: Node): Node => ({
  id: nextId++,
  op,
  a,
  b,
  lastUser: undefined,
  earlierUser,
});

function make(op: Operation, a: Expr, b: Expr = 0): Expr {
  if (typeof a === 'number' && typeof b === 'number') return OPERATIONS[op](a, b);
  const newest = (idOf(a) > idOf(b) ? a : b) as Node;
  for (let user = newest.lastUser; user; user = user.earlierUser)
    if (user.a === a && user.b === b && user.op === op) return user;
  return (newest.lastUser = newNode(op, a, b, newest.lastUser));
}

const isNegation = (x: Expr): x is Node => typeof x !== 'number' && x.op === 'neg';

/** The number in one slot of a program's memory. */
export const variable = (slot: number): Node => newNode('variable', slot, 0);
export const slotOf = (node: Node): number => node.a as number;

export const neg = (a: Expr): Expr => (isNegation(a) ? a.a : make('neg', a));

export function add(a: Expr, b: Expr): Expr {
  if (a === 0) return b;
  if (b === 0) return a;
  if (isNegation(b)) return sub(a, b.a);
  if (isNegation(a)) return sub(b, a.a);
  return idOf(a) < idOf(b) ? make('add', a, b) : make('add', b, a);
}

export function sub(a: Expr, b: Expr): Expr {
  if (b === 0) return a;
  if (a === 0) return neg(b);
  if (a === b) return 0;
  return isNegation(b) ? add(a, b.a) : make('sub', a, b);
}

function times(a: Expr, b: Expr): Expr {
  if (a === 0 || b === 0) return 0;
  if (idOf(a) > idOf(b)) return times(b, a);
  if (a === 1) return b;
  if (a === -1) return neg(b);
  if (isNegation(a)) return neg(times(a.a, b));
  if (isNegation(b)) return neg(times(a, b.a));
  return make('mul', a, b);
}

export const mul = (...factors: Expr[]): Expr =>
  factors.length === 2 ? times(factors[0], factors[1]) : factors.reduce(times, 1);
export const sum = (terms: readonly Expr[]): Expr => terms.reduce(add, 0);
/** By the reciprocal, which quotients with one divisor then share. */
export const div = (a: Expr, b: Expr): Expr => times(a, make('div', 1, b));
export const square = (a: Expr): Expr => times(a, a);
export const sqrt = (a: Expr): Expr => make('sqrt', a);
export const exp = (a: Expr): Expr => make('exp', a);
export const log = (a: Expr): Expr => make('log', a);
export const max = (a: Expr, b: Expr): Expr => make('max', a, b);
export const min = (a: Expr, b: Expr): Expr => neg(max(neg(a), neg(b)));
export const atan2 = (y: Expr, x: Expr): Expr => make('atan2', y, x);
export const step = (a: Expr): Expr => make('step', a);

/** Every node that the outputs depend on, operands first. */
export function nodesOf(outputs: readonly Expr[]): Node[] {
  const seen = new Set<Node>();
  const visit = (x: Expr): void => {
    if (typeof x === 'number' || seen.has(x)) return;
    visit(x.a);
    visit(x.b);
    seen.add(x);
  };
  outputs.forEach(visit);
  return [...seen];
}

const BUILDERS: Record<Operation, (a: Expr, b: Expr) => Expr> = {
  add,
  sub,
  mul: times,
  div,
  max,
  atan2,
  neg,
  sqrt,
  exp,
  log,
  step,
};

/** The same outputs with some nodes replaced, simplified afresh. */
export function substitute(outputs: readonly Expr[], replacements: ReadonlyMap<Node, Expr>): Expr[] {
  const rebuilt = new Map<Node, Expr>();
  const valueOf = (x: Expr): Expr => (typeof x === 'number' ? x : (rebuilt.get(x) as Expr));
  for (const node of nodesOf(outputs)) {
    const kept = (): Expr =>
      node.op === 'variable' ? node : BUILDERS[node.op](valueOf(node.a), valueOf(node.b));
    rebuilt.set(node, replacements.get(node) ?? kept());
  }
  return outputs.map(valueOf);
}

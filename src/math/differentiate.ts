import { add, div, mul, neg, nodesOf, square, step, sub, type Expr, type Node } from './expression.js';

/** A node's derivatives by its two operands. */
function partials(node: Node): [Expr, Expr] {
  const { a, b } = node;
  switch (node.op) {
    case 'add':
      return [1, 1];
    case 'sub':
      return [1, -1];
    case 'mul':
      return [b, a];
    case 'div':
      return [div(1, b), neg(div(node, b))];
    case 'neg':
      return [-1, 0];
    case 'sqrt':
      return [div(0.5, node), 0];
    case 'exp':
      return [node, 0];
    case 'log':
      return [div(1, a), 0];
    case 'max':
      return [step(sub(a, b)), sub(1, step(sub(a, b)))];
    case 'atan2': {
      const radiusSquared = add(square(a), square(b));
      return [div(b, radiusSquared), neg(div(a, radiusSquared))];
    }
    case 'step':
    case 'variable':
      return [0, 0];
  }
}

/** Reverse accumulation: for each node, the sum of the seeds times their outputs' derivatives by it. */
export function adjointsOf(seeds: readonly (readonly [output: Expr, seed: Expr])[]): Map<Node, Expr> {
  const adjoints = new Map<Node, Expr>();
  const gain = (node: Expr, by: Expr): void => {
    if (typeof node !== 'number') adjoints.set(node, add(adjoints.get(node) ?? 0, by));
  };
  for (const [output, seed] of seeds) gain(output, seed);
  for (const node of nodesOf(seeds.map(([output]) => output)).reverse()) {
    const adjoint = adjoints.get(node) ?? 0;
    if (adjoint === 0) continue;
    const [byA, byB] = partials(node);
    gain(node.a, mul(adjoint, byA));
    gain(node.b, mul(adjoint, byB));
  }
  return adjoints;
}

/** The Jacobian as expressions, a row for each output. A structural zero is `0`. */
export function jacobian(outputs: readonly Expr[], variables: readonly Node[]): Expr[][] {
  return outputs.map((output) => {
    const adjoints = adjointsOf([[output, 1]]);
    return variables.map((variable) => adjoints.get(variable) ?? 0);
  });
}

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

/** The Jacobian as expressions, a row for each output, by reverse accumulation. A structural zero is `0`. */
export function jacobian(outputs: readonly Expr[], variables: readonly Node[]): Expr[][] {
  return outputs.map((output) => {
    const adjoints = new Map<Expr, Expr>([[output, 1]]);
    for (const node of nodesOf([output]).reverse()) {
      const adjoint = adjoints.get(node) ?? 0;
      if (adjoint === 0) continue;
      partials(node).forEach((partial, which) => {
        const operand = which === 0 ? node.a : node.b;
        if (typeof operand !== 'number')
          adjoints.set(operand, add(adjoints.get(operand) ?? 0, mul(adjoint, partial)));
      });
    }
    return variables.map((variable) => adjoints.get(variable) ?? 0);
  });
}

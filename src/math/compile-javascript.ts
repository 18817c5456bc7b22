import { nodesOf, slotOf, type Expr, type Operation } from './expression.js';

/** A value and the memory slot that receives it. All values are computed before any is stored. */
export type Assignment = readonly [slot: number, value: Expr];

const SOURCE: Record<Operation, (a: string, b: string) => string> = {
  add: (a, b) => `${a}+${b}`,
  sub: (a, b) => `${a}-${b}`,
  mul: (a, b) => `${a}*${b}`,
  div: (a, b) => `${a}/${b}`,
  max: (a, b) => `Math.max(${a},${b})`,
  atan2: (a, b) => `Math.atan2(${a},${b})`,
  neg: (a) => `-${a}`,
  sqrt: (a) => `Math.sqrt(${a})`,
  exp: (a) => `Math.exp(${a})`,
  log: (a) => `Math.log(${a})`,
  step: (a) => `${a}>0?1:0`,
};

/** Straight-line code for the assignments. Only numbers reach the source: the graph holds no text. */
export function compileJavaScript(assignments: readonly Assignment[]): (memory: Float64Array) => void {
  const nodes = nodesOf(assignments.map(([, value]) => value));
  const names = new Map<Expr, string>(nodes.map((node, index) => [node, `t${index}`]));
  const text = (x: Expr): string => names.get(x) ?? `(${Number(x)})`;
  const lines = nodes.map(
    (node) =>
      `const ${text(node)}=${node.op === 'variable' ? `m[${slotOf(node)}]` : SOURCE[node.op](text(node.a), text(node.b))};`,
  );
  const stores = assignments.map(([slot, value]) => `m[${slot}]=${text(value)};`);
  return new Function('m', [...lines, ...stores].join('\n')) as (memory: Float64Array) => void;
}

import { range } from 'd3-array';
import { Matrix } from 'ml-matrix';
import { pastSize, remember, RIDGE } from '../fit/prewhitening.js';
import { even } from '../kalman/filter-layout.js';
import { influence } from '../kalman/innovations.js';
import { matrixProduct, type MatrixProduct } from '../math/matrix-product.js';
import { combined, inverseOfPositive, times } from '../math/symmetric.js';

/** Rows are multiplied so many at a time. */
const CHUNK = 16;

/** For each component, how its noise follows from the past. */
export type Colour = readonly Float64Array[];

/** What a flight says of some parameters: a quadratic model of the log-likelihood about zero. */
export interface Testimony {
  readonly score: readonly number[];
  readonly information: Matrix;
  /** Each block's part of the score at these parameters. Their scatter holds whatever the noise is like. */
  blockScores(point: readonly number[]): number[][];
  colourAt(point: readonly number[]): Colour;
}

/** The sums of products of one component's rows, for each block. Only lower triangles are filled. */
class Products {
  readonly blocks: Float64Array[] = [];
  private rows = new Float64Array(0);
  private end = 0;

  constructor(private readonly width: number) {}

  add(row: Float64Array, factor: number): void {
    if (this.end === this.rows.length) {
      const full = this.rows;
      this.rows = new Float64Array(2 * full.length + CHUNK * this.width);
      this.rows.set(full);
    }
    const { rows, width } = this;
    for (let i = 0; i < width; i++) rows[this.end++] = factor * row[i];
  }

  endBlock(): void {
    const { width, rows } = this;
    const shape = { rows: width, inner: CHUNK, columns: width, transposed: true, lower: true };
    const { left, right, result, subtract } = matrixProduct(shape);
    for (let at = 0; at < this.end; at += CHUNK * width) {
      right.set(rows.subarray(at, at + CHUNK * width));
      left.set(right.fill(0, this.end - at));
      subtract();
    }
    this.blocks.push(result.map((negative) => -negative));
    this.end = 0;
  }

  total(): Matrix {
    const { width } = this;
    const total = new Matrix(width, width);
    for (let i = 0; i < width; i++)
      for (let j = 0; j <= i; j++) {
        let sum = 0;
        for (const block of this.blocks) sum += block[i * width + j];
        total.set(i, j, sum).set(j, i, sum);
      }
    return total;
  }

  /** A block's matrix times a vector. */
  times(block: number, vector: readonly number[]): number[] {
    const { width } = this;
    const [sums, product] = [this.blocks[block], vector.map(() => 0)];
    for (let i = 0; i < width; i++)
      for (let j = 0; j <= i; j++) {
        product[i] += sums[i * width + j] * vector[j];
        if (j < i) product[j] += sums[i * width + j] * vector[i];
      }
    return product;
  }
}

/**
 * Regresses a filter's innovations on their derivatives and on their own past, without keeping them. The past takes up
 * whatever the noise model lacks. An autopilot answers that noise, so it would otherwise pass for the aircraft's doing.
 */
export class WhitenedSums {
  private readonly past: Float64Array;
  /** Its right factor holds the past of the derivatives. */
  private readonly whitening: MatrixProduct;
  private readonly products: readonly Products[];
  /** The derivatives, which the caller fills in, then the innovation, then the past. */
  readonly row: Float64Array;

  constructor(
    private readonly parameters: number,
    components: number,
    private readonly colour?: Colour,
  ) {
    this.past = new Float64Array(pastSize(components));
    this.whitening = matrixProduct({ rows: 1, inner: this.past.length, columns: even(parameters) });
    this.row = new Float64Array(even(parameters + 1 + this.past.length));
    this.products = range(components).map(() => new Products(this.row.length));
  }

  /** A change of the parameters also changes the past, and so what is predicted from it. Without that, steps overshoot. */
  private whiten(component: number, colour: Float64Array): void {
    const { row, parameters } = this;
    const { left, right, result, subtract } = this.whitening;
    left.set(colour);
    for (let p = 0; p < parameters; p++) result[p] = row[p];
    subtract();
    for (let p = 0; p < parameters; p++) {
      remember(right, component, row[p], p, result.length);
      row[p] = result[p];
    }
  }

  add(component: number, innovation: number): void {
    const { row, parameters, past } = this;
    const colour = this.colour?.[component];
    if (colour) this.whiten(component, colour);
    row[parameters] = innovation;
    row.set(past, parameters + 1);
    this.products[component].add(row, Math.sqrt(influence(innovation) / innovation || 1));
    remember(past, component, influence(innovation));
  }

  endBlock(): void {
    for (const products of this.products) products.endBlock();
  }

  /** `about` is the point at which the filter ran. */
  testimony(about: readonly number[]): Testimony {
    const { parameters, products } = this;
    const { length } = this.past;
    const [own, past] = [range(parameters + 1), range(parameters + 1, this.row.length)];
    const parts = products.map((each) => {
      const total = each.total();
      const ofPast = total.selection(past, past);
      past.forEach((_, i) => ofPast.set(i, i, ofPast.get(i, i) * (1 + RIDGE) + RIDGE));
      const across = total.selection(own, past);
      const slopes = across.mmul(inverseOfPositive(ofPast));
      return { slopes, rest: total.selection(own, own).sub(slopes.mmul(across.transpose())) };
    });
    const rest = combined(parts.map((part) => [1, part.rest]));
    const residualAt = (point: readonly number[]): number[] => [
      ...point.map((each, i) => about[i] - each),
      1,
    ];
    return {
      score: times(rest, residualAt(about.map(() => 0))).slice(0, parameters),
      information: rest.selection(range(parameters), range(parameters)),
      colourAt: (point) =>
        parts.map(({ slopes }) =>
          Float64Array.from(times(slopes.transpose(), residualAt(point)).slice(0, length)),
        ),
      blockScores(point) {
        const residual = residualAt(point);
        const scores = products[0].blocks.map(() => point.map(() => 0));
        parts.forEach(({ slopes }, component) => {
          const whitened = [...residual, ...times(slopes.transpose(), residual).map((slope) => -slope)];
          scores.forEach((score, block) => {
            const sums = products[component].times(block, whitened);
            const explained = times(slopes, sums.slice(parameters + 1));
            score.forEach((_, i) => (score[i] += sums[i] - explained[i]));
          });
        });
        return scores;
      },
    };
  }
}

// One predict and one six-row update, dense, with sizes fixed at compile time (-DSTATES=...).
// Reads P, Φ, Q, H and R; prints the seconds for a step, then P after one step.
#include <Eigen/Dense>
#include <algorithm>
#include <chrono>
#include <iostream>

using Square = Eigen::Matrix<double, STATES, STATES>;
using Rows = Eigen::Matrix<double, 6, STATES>;
using Small = Eigen::Matrix<double, 6, 6>;

Square start, transition, noise, covariance, half;
Rows jacobian;
Small variance;

template <class Matrix>
void read(Matrix &matrix) {
  for (int i = 0; i < matrix.rows(); i++)
    for (int j = 0; j < matrix.cols(); j++) std::cin >> matrix(i, j);
}

__attribute__((noinline)) void step() {
  half.noalias() = transition * covariance;
  covariance = noise;
  covariance.noalias() += half * transition.transpose();
  Rows gain = jacobian * covariance;
  const Small spread = gain * jacobian.transpose() + variance;
  spread.llt().matrixL().solveInPlace(gain);
  covariance.noalias() -= gain.transpose() * gain;
}

int main() {
  read(start), read(transition), read(noise), read(jacobian), read(variance);
  const int steps = 200;
  double best = 1e9;
  for (int repeat = 0; repeat < 100; repeat++) {
    covariance = start;
    const auto begin = std::chrono::steady_clock::now();
    for (int i = 0; i < steps; i++) step();
    best = std::min(best, std::chrono::duration<double>(std::chrono::steady_clock::now() - begin).count());
  }
  covariance = start;
  step();
  std::cout.precision(17);
  std::cout << best / steps << "\n" << covariance << "\n";
}

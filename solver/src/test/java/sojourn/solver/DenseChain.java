package sojourn.solver;

import java.util.Arrays;
import java.util.Random;

/**
 * A small generator as a matrix, with textbook methods to check the solver by. It starts in state
 * 0.
 *
 * @param rates off the diagonal
 */
record DenseChain(double[][] rates) {
  /**
   * Each state leads to the next, so all are reached. The rest are few, so many chains are
   * reducible.
   */
  static DenseChain random(Random random, int states) {
    double[][] rates = new double[states][states];
    double density = 3 * random.nextDouble() / states;
    for (int i = 0; i < states; i++) {
      for (int j = 0; j < states; j++) {
        boolean moves = j == i + 1 || (i != j && random.nextDouble() < density);
        rates[i][j] = moves ? Math.pow(10, 1.5 * random.nextDouble() - 1) : 0;
      }
    }
    return new DenseChain(rates);
  }

  int states() {
    return rates.length;
  }

  /** The same chain as PEPA, with a local state for each state. */
  String pepa() {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < states(); i++) {
      text.append("S" + i + " = (idle, 1).S" + i);
      for (int j = 0; j < states(); j++) {
        text.append(rates[i][j] > 0 ? " + (go, " + rates[i][j] + ").S" + j : "");
      }
      text.append(";\n");
    }
    return text + "S0";
  }

  DenseChain stoppedAt(int state) {
    double[][] stopped = rates.clone();
    stopped[state] = new double[states()];
    return new DenseChain(stopped);
  }

  /** The distribution at a time and then its integral: the first row of exp([Q I; 0 0] t). */
  double[] atAndUpTo(double time) {
    int n = states();
    int squarings = Math.max(0, Math.getExponent(time * 8 * n) + 1);
    double h = Math.scalb(time, -squarings);
    double[][] small = new double[2 * n][2 * n];
    double[][] sum = new double[2 * n][2 * n];
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < n; j++) {
        small[i][j] = h * (i == j ? -Arrays.stream(rates[i]).sum() : rates[i][j]);
      }
      small[i][n + i] = h;
    }
    // Taylor's series by Horner's rule.
    for (int k = 25; k > 0; k--) {
      sum = product(small, sum, 1.0 / k);
      for (int i = 0; i < 2 * n; i++) {
        sum[i][i] += 1;
      }
    }
    for (int s = 0; s < squarings; s++) {
      sum = product(sum, sum, 1);
    }
    return sum[0];
  }

  private static double[][] product(double[][] a, double[][] b, double factor) {
    double[][] c = new double[a.length][a.length];
    for (int i = 0; i < a.length; i++) {
      for (int k = 0; k < a.length; k++) {
        for (int j = 0; a[i][k] != 0 && j < a.length; j++) {
          c[i][j] += factor * a[i][k] * b[k][j];
        }
      }
    }
    return c;
  }
}

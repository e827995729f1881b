package sojourn.solver.uniformization;

import java.util.Arrays;
import sojourn.explorer.blocks.Block;
import sojourn.solver.iteration.Product;

/** One block's rows of I + Q / rate. */
public record Jumps(Block block, double[] stay, double rate) {
  static Jumps of(Block block, double rate) {
    double[] stay = new double[block.rows()];
    Arrays.setAll(stay, row -> Math.max(0, rate - block.exitRate(row)));
    return new Jumps(block, stay, rate);
  }

  void apply(double[] x, double[] y) {
    for (int row = 0; row < stay.length; row++) {
      y[row] = x[row] > Product.TINY ? x[row] * stay[row] : 0;
    }
    Arrays.fill(y, stay.length, y.length, 0);
    Product.add(block, x, y);
    for (int row = 0; row < y.length; row++) {
      y[row] /= rate;
    }
  }
}

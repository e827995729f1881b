package sojourn.productform.product;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import sojourn.model.Field;

/**
 * A counter with no upper limit, which holds no conserved population.
 *
 * @param head the weights of the values 0, 1, ...; at least one
 * @param ratio w(n + 1)/w(n), from the head's last value on. It never rises and ends below 1: a
 *     constant gives a geometric tail, and x/(n + 1) a Poisson one.
 */
public record Unbounded(Field field, List<Scaled> head, IntToDoubleFunction ratio)
    implements Factor {
  @Override
  public List<Field> fields() {
    return List.of(field);
  }

  @Override
  public boolean infinite() {
    return true;
  }

  @Override
  public Table table(double depth) {
    Table table = new Table(fields());
    for (int n = 0; n < head.size(); n++) {
      table.add(head.get(n), 0, n);
    }
    Scaled cut = Scaled.exp(-depth);
    Scaled weight = head.get(head.size() - 1);
    Scaled tail = weight;
    for (int n = head.size() - 1; !weight.isZero(); n++) {
      double r = ratio.applyAsDouble(n);
      // All that follows is at most a geometric series with this ratio.
      if (r < 1 && weight.times(r / (1 - r)).over(tail.times(cut)) < 1) {
        break;
      }
      weight = weight.times(r);
      tail = tail.plus(weight);
      table.add(weight, 0, n + 1);
    }
    return table;
  }
}

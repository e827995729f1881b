package sojourn.productform.rcat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;

/** Models that are built to satisfy RCAT. A flaw other than 1 scales one rate at one level. */
final class RandomNetworks {
  private final Random random;
  private final double flaw;
  private final List<StringJoiner> queues = new ArrayList<>();

  RandomNetworks(long seed, double flaw) {
    random = new Random(seed);
    this.flaw = flaw;
  }

  private double between(double low, double high) {
    return Math.round(1000 * (low + (high - low) * random.nextDouble())) / 1000.0;
  }

  private void add(int queue, String summand) {
    while (queues.size() <= queue) {
      queues.add(new StringJoiner(" + ", "Q" + queues.size() + "(n) = ", ";\n"));
    }
    queues.get(queue).add(summand.replace("#", "Q" + queue));
  }

  private String flawed(double rate) {
    return rate + " * (if n == 1 then " + flaw + " else 1)";
  }

  private String text(int population) {
    StringBuilder text = new StringBuilder();
    queues.forEach(text::append);
    text.append("measure both = Q0.n > 0 && Q1.n > 0; measure many = Q0.n + Q1.n > 2;\n");
    text.append("Q0(").append(population).append(")");
    for (int q = 1; q < queues.size(); q++) {
      text.append(" <*> Q").append(q).append("(0)");
    }
    return text.toString();
  }

  private String servers() {
    return List.of("min(n, 1)", "min(n, 2)", "n").get(random.nextInt(3));
  }

  /** Two or three lightly loaded queues with feedback, negative customers, batches and resets. */
  String open() {
    int size = 2 + random.nextInt(2);
    boolean signals = random.nextBoolean();
    for (int q = 0; q < size; q++) {
      String busy = signals ? "min(n, 1)" : servers();
      add(q, "(in" + q + ", " + (q == 0 ? flawed(0.3) : between(0.05, 0.2)) + ").#(n + 1)");
      add(q, "(out" + q + ", " + between(2, 3) + " * " + busy + ").#(n - 1)");
      for (int to = 0; to < size; to++) {
        if (to == q + 1 || (to != q && random.nextBoolean())) {
          String action = "go" + q + to;
          add(q, "(" + action + ", " + between(0.3, 1.5) + " * " + busy + ").#(n - 1)");
          List<String> effects = List.of("n + 1", "max(n - 1, 0)", "max(n - 3, 0)", "0");
          add(
              to,
              "(" + action + ", infty).#(" + effects.get(signals ? random.nextInt(4) : 0) + ")");
        }
      }
    }
    return text(0);
  }

  /** A cycle of queues with short cuts, whose passive actions may stop at the population. */
  String closed() {
    int size = 3 + random.nextInt(2);
    int population = 3 + random.nextInt(4);
    for (int q = 0; q < size; q++) {
      String busy = servers();
      String room = random.nextBoolean() ? "[n < " + population + "] " : "";
      for (int from = 0; from < size; from++) {
        add(
            q,
            from == q ? "(idle" + q + ", 1).#(n)" : room + "(go" + from + q + ", infty).#(n + 1)");
      }
      for (int to = 0; to < size; to++) {
        if (to != q) {
          String rate = q + to == 1 && q == 0 ? flawed(1) : "" + between(0.2, 2);
          add(q, "(go" + q + to + ", " + rate + " * " + busy + ").#(n - 1)");
        }
      }
    }
    return text(population);
  }

  /** Finite queues in series that lose arrivals when full, and send as many duplicates on. */
  String overflowing() {
    int size = 2 + random.nextInt(3);
    double load = between(0.5, 2);
    for (int q = 0; q < size; q++) {
      int room = 2 + random.nextInt(4);
      String arrival = q == 0 ? flawed(load) : "infty";
      add(q, "(hop" + q + ", " + arrival + ").#(min(n + 1, " + room + "))");
      add(q, "[n > 0] (hop" + (q + 1) + ", " + between(0.5, 2) + ").#(n - 1)");
      add(q, "[n == " + room + "] (hop" + (q + 1) + ", " + load + ").#(n)");
    }
    return text(0);
  }

  /** Rings that turn each other, so that not every combination of places need be reachable. */
  String gears() {
    int size = 2 + random.nextInt(2);
    for (int q = 0; q < size; q++) {
      String next = ".#(mod(n + 1, " + (q == 0 ? 4 : 2 + random.nextInt(5)) + "))";
      String rate = q == 0 ? flawed(1) : "" + between(0.5, 2);
      if (q + 1 < size) {
        add(q, "(turn" + q + ", " + rate + ")" + next);
      }
      if (q > 0) {
        add(q, "(turn" + (q - 1) + ", infty)" + next);
      }
    }
    add(0, "(skip, 1).#(mod(n + 2, 4))");
    return text(0);
  }

  String any() {
    return switch (random.nextInt(4)) {
      case 0 -> open();
      case 1 -> closed();
      case 2 -> overflowing();
      default -> gears();
    };
  }
}

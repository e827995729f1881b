package sojourn.model.pepa;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;
import sojourn.model.pepa.NaivePepa.Agent;
import sojourn.model.pepa.NaivePepa.Cooperation;
import sojourn.model.pepa.NaivePepa.Hiding;
import sojourn.model.pepa.NaivePepa.Rule;
import sojourn.model.pepa.NaivePepa.Sequential;

/** A random model, both as text and as terms for {@link NaivePepa}. */
final class RandomPepa {
  static final int FAMILIES = 3;
  private static final List<String> ACTIONS = List.of("a", "b", "c");

  private record Part(Agent process, String text) {}

  final NaivePepa rules;
  final Agent system;
  final String text;

  private final Random random;

  RandomPepa(long seed) {
    random = new Random(seed);
    boolean weights = random.nextBoolean();
    boolean functional = random.nextInt(4) == 0;
    List<List<Rule>> families = new ArrayList<>();
    StringBuilder file = new StringBuilder();
    for (int f = 0; f < FAMILIES; f++) {
      List<Rule> family = new ArrayList<>();
      StringJoiner choice = new StringJoiner(" + ", "F" + f + "(n) = ", ";\n");
      for (int r = 1 + random.nextInt(3); r >= 0; r--) {
        String action = ACTIONS.get(random.nextInt(3));
        Rule rule =
            new Rule(
                r == 0 ? 0 : random.nextInt(2),
                action,
                0.5 * (1 + random.nextInt(6)),
                weights && action.equals("a") && (f == 0 || random.nextInt(3) > 0),
                functional && random.nextInt(3) == 0 ? random.nextInt(FAMILIES) : -1,
                random.nextInt(6) == 0 ? "c" : null,
                random.nextInt(4) == 0 ? random.nextInt(FAMILIES) : f,
                random.nextInt(NaivePepa.LEVELS));
        family.add(rule);
        choice.add(text(rule));
      }
      families.add(family);
      file.append(choice);
    }
    rules = new NaivePepa(families);
    Part part = part(2 + random.nextInt(4));
    system = part.process;
    text = file + part.text;
  }

  private static String text(Rule rule) {
    return ("[n >= " + rule.least() + "] (" + rule.action() + ", " + rule.rate())
        + (rule.reads() < 0 ? "" : " * F" + rule.reads())
        + (rule.passive() ? " * infty)." : ").")
        + (rule.then() == null ? "" : "(" + rule.then() + ", " + NaivePepa.SECOND_RATE + ").")
        + ("F" + rule.family() + "(mod(n + " + rule.step() + ", " + NaivePepa.LEVELS + "))");
  }

  private Part part(int size) {
    Set<String> set = new TreeSet<>();
    ACTIONS.stream().filter(action -> random.nextInt(5) < 2).forEach(set::add);
    String list = String.join(", ", set);
    if (random.nextInt(8) == 0) {
      Part body = part(size);
      return new Part(new Hiding(body.process, set), "(" + body.text + ") / {" + list + "}");
    }
    if (size == 1) {
      int family = random.nextInt(FAMILIES);
      int n = random.nextInt(NaivePepa.LEVELS);
      return new Part(new Sequential(family, n, null), "F" + family + "(" + n + ")");
    }
    if (random.nextInt(3) == 0) {
      int copies = 2 + random.nextInt(size - 1);
      Part body = part(size / copies);
      Agent array = body.process;
      for (int copy = 1; copy < copies; copy++) {
        array = new Cooperation(array, set, body.process);
      }
      return new Part(array, "(" + body.text + ")[" + copies + "][" + list + "]");
    }
    int leftSize = 1 + random.nextInt(size - 1);
    Part left = part(leftSize);
    Part right = part(size - leftSize);
    return new Part(
        new Cooperation(left.process, set, right.process),
        "(" + left.text + " <" + list + "> " + right.text + ")");
  }
}

package sojourn.model.pepa;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.ToIntFunction;

/**
 * PEPA's rules as a textbook gives them: on terms, with two sides at a time and nothing counted.
 */
record NaivePepa(List<List<Rule>> families) {
  /**
   * A summand of family F(n). With a second action it is two prefixes in a row.
   *
   * @param reads a family whose count multiplies the rate, or -1
   */
  record Rule(
      int least,
      String action,
      double rate,
      boolean passive,
      int reads,
      String then,
      int family,
      int step) {}

  sealed interface Agent {}

  /** F(n), or what follows the first prefix of a rule. */
  record Sequential(int family, int n, Rule pending) implements Agent {}

  record Cooperation(Agent left, Set<String> shared, Agent right) implements Agent {}

  record Hiding(Agent body, Set<String> hidden) implements Agent {}

  /** A rate of NaN marks a move that has none. */
  record Move(String action, double rate, boolean passive, Agent next) {}

  static final int LEVELS = 3;
  static final double SECOND_RATE = 1.5;

  List<Move> moves(Agent system) {
    return moves(system, system);
  }

  private List<Move> moves(Agent process, Agent system) {
    List<Move> moves = new ArrayList<>();
    if (process instanceof Sequential s && s.pending != null) {
      moves.add(new Move(s.pending.then, SECOND_RATE, false, target(s.pending, s.n)));
    } else if (process instanceof Sequential s) {
      for (Rule rule : families.get(s.family)) {
        double rate = rule.rate * (rule.reads < 0 ? 1 : count(system, rule.reads));
        if (s.n >= rule.least && rate > 0) {
          Agent next = rule.then == null ? target(rule, s.n) : new Sequential(-1, s.n, rule);
          moves.add(new Move(rule.action, rate, rule.passive, next));
        }
      }
    } else if (process instanceof Hiding h) {
      for (Move move : moves(h.body, system)) {
        String action = h.hidden.contains(move.action) ? "tau" : move.action;
        moves.add(new Move(action, move.rate, move.passive, new Hiding(move.next, h.hidden)));
      }
    } else if (process instanceof Cooperation c) {
      cooperate(c, moves(c.left, system), moves(c.right, system), moves);
    }
    return moves;
  }

  private static void cooperate(
      Cooperation c, List<Move> left, List<Move> right, List<Move> moves) {
    for (Move l : left) {
      if (!c.shared.contains(l.action)) {
        moves.add(
            new Move(l.action, l.rate, l.passive, new Cooperation(l.next, c.shared, c.right)));
        continue;
      }
      for (Move r : right) {
        if (r.action.equals(l.action)) {
          double mine = apparent(left, l);
          double theirs = apparent(right, r);
          double slower =
              l.passive == r.passive ? Math.min(mine, theirs) : l.passive ? theirs : mine;
          double rate = l.rate / mine * (r.rate / theirs) * slower;
          Agent next = new Cooperation(l.next, c.shared, r.next);
          moves.add(new Move(l.action, rate, l.passive && r.passive, next));
        }
      }
    }
    for (Move r : right) {
      if (!c.shared.contains(r.action)) {
        moves.add(new Move(r.action, r.rate, r.passive, new Cooperation(c.left, c.shared, r.next)));
      }
    }
  }

  private static double apparent(List<Move> side, Move like) {
    return side.stream()
        .filter(move -> move.action.equals(like.action))
        .mapToDouble(move -> move.passive == like.passive ? move.rate : Double.NaN)
        .sum();
  }

  private static Agent target(Rule rule, int n) {
    return new Sequential(rule.family, (n + rule.step) % LEVELS, null);
  }

  static int count(Agent process, int family) {
    return sum(process, s -> s.family == family ? 1 : 0);
  }

  static int sum(Agent process, ToIntFunction<Sequential> value) {
    if (process instanceof Cooperation c) {
      return sum(c.left, value) + sum(c.right, value);
    }
    return process instanceof Hiding h
        ? sum(h.body, value)
        : value.applyAsInt((Sequential) process);
  }
}

package sojourn.endtoend;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** An M/M/1/k queue, whose figures have a closed form. */
final class Queue {
  static final String PEPA =
      """
      l = 1; m = 2; k = 3;
      Queue(n) = [n < k] (arrive, l).Queue(n + 1) + [n > 0] (serve, m).Queue(n - 1);
      measure full = Queue.n == k;
      Queue(0)
      """;

  private Queue() {}

  static Path in(Path folder) throws IOException {
    return Files.writeString(folder.resolve("queue.pepa"), PEPA);
  }

  /** The probability that the queue is full. */
  static double full(double load, int k) {
    return Math.pow(load, k) * (1 - load) / (1 - Math.pow(load, k + 1));
  }
}

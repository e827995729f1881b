package sojourn.partition.store;

import java.lang.reflect.Proxy;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/**
 * Lets a run save a checkpoint before SIGTERM or SIGINT ends it. A shutdown hook would be too late,
 * because Spark's and Hadoop's own run beside it and take the executors and the files away.
 */
public final class Termination {
  /** How long to wait for a checkpoint to begin. Kubernetes kills after 30 seconds by default. */
  private static final long GRACE_SECONDS = Long.getLong("sojourn.graceSeconds", 15);

  private static final AtomicBoolean REQUESTED = new AtomicBoolean();
  private static final CountDownLatch SAVED = new CountDownLatch(1);
  private static volatile boolean saving;

  private Termination() {}

  /** Takes the signals over. A second signal ends the process at once. */
  public static void listen(Consumer<String> tell) {
    try {
      // By reflection, because the compiler has a warning for these types that cannot be silenced.
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      for (String name : List.of("TERM", "INT")) {
        Object which = signal.getConstructor(String.class).newInstance(name);
        int exit = 128 + (Integer) signal.getMethod("getNumber").invoke(which);
        Object stop =
            Proxy.newProxyInstance(
                Termination.class.getClassLoader(),
                new Class<?>[] {handler},
                (proxy, method, arguments) -> {
                  stop(tell, exit);
                  return null;
                });
        signal.getMethod("handle", signal, handler).invoke(null, which, stop);
      }
    } catch (ReflectiveOperationException e) {
      tell.accept("warning: this Java passes no signals on, so SIGTERM will save no checkpoint");
    }
  }

  private static void stop(Consumer<String> tell, int exit) throws InterruptedException {
    if (!REQUESTED.getAndSet(true)) {
      tell.accept("Stopping at the next checkpoint.");
      boolean saved = SAVED.await(GRACE_SECONDS, TimeUnit.SECONDS);
      while (!saved && saving) {
        saved = SAVED.await(1, TimeUnit.SECONDS);
      }
      tell.accept(
          (saved ? "Saved a checkpoint." : "Stopped in a long step, with no new checkpoint.")
              + " The same command resumes from the store.");
    }
    System.exit(exit);
  }

  static boolean requested() {
    return REQUESTED.get();
  }

  static void saving() {
    saving = true;
  }

  static void notSaving() {
    saving = false;
  }

  /** Says that all the work so far is in the store. If a signal has come, it never returns. */
  public static void safePoint() {
    if (requested()) {
      SAVED.countDown();
      while (true) {
        LockSupport.park();
      }
    }
  }
}

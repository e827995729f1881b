package sojourn.endtoend;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.server.namenode.AuditLogger;

/**
 * A real HDFS on loopback, with tripwires. The name node calls its audit log before it answers, so
 * a fault that is set off there strikes at an exact point of a run, however fast the machine is.
 */
final class Hdfs implements AutoCloseable {
  private static final Queue<Tripwire> TRIPWIRES = new ConcurrentLinkedQueue<>();
  private static final List<String> EVENTS = new CopyOnWriteArrayList<>();

  private final MiniDFSCluster cluster;

  interface Fault {
    void strike() throws Exception;
  }

  private record Tripwire(String pattern, Fault fault) {}

  /** The name node makes one by its name. */
  public static final class Audit implements AuditLogger {
    @Override
    public void initialize(Configuration conf) {}

    @Override
    public void logAuditEvent(
        boolean succeeded,
        String user,
        InetAddress from,
        String command,
        String source,
        String target,
        FileStatus status) {
      happen(command + " " + (target == null ? source : target));
    }
  }

  /** Every other client waits here too while a fault strikes. */
  private static synchronized void happen(String event) {
    EVENTS.add(event);
    Tripwire next = TRIPWIRES.peek();
    if (next != null && event.matches(next.pattern)) {
      try {
        next.fault.strike();
        TRIPWIRES.remove();
      } catch (Exception e) {
        throw new IllegalStateException(e);
      }
    }
  }

  Hdfs(Path folder) throws IOException {
    Configuration conf = new Configuration();
    conf.set("dfs.namenode.audit.loggers", Audit.class.getName());
    cluster = new MiniDFSCluster.Builder(conf, folder.toFile()).numDataNodes(1).build();
    cluster.waitActive();
  }

  DistributedFileSystem files() throws IOException {
    return cluster.getFileSystem();
  }

  String uri(String path) {
    return "hdfs://127.0.0.1:" + cluster.getNameNodePort() + path;
  }

  /** Sets a fault off at an event such as "rename /a/b", once the earlier ones have struck. */
  void at(String pattern, Fault fault) {
    TRIPWIRES.add(new Tripwire(pattern, fault));
  }

  boolean allStruck() {
    synchronized (Hdfs.class) {
      return TRIPWIRES.isEmpty();
    }
  }

  /** What has been done since the last {@link #reset}. */
  List<String> events() {
    return List.copyOf(EVENTS);
  }

  void reset() {
    TRIPWIRES.clear();
    EVENTS.clear();
  }

  @Override
  public void close() {
    cluster.shutdown();
  }
}

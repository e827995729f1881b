package sojourn.bench;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.List;

/** A run of Sojourn on a workload. */
record Solved(Workload workload, Launch launch, JsonNode result) {
  static Solved of(Workload workload, String... options) throws IOException, InterruptedException {
    return by(workload, workload.command(options));
  }

  static Solved by(Workload workload, List<String> command)
      throws IOException, InterruptedException {
    Launch launch = Launch.of(command);
    return new Solved(workload, launch, new ObjectMapper().readTree(launch.output()));
  }

  double number(String pointer) {
    return result.requiredAt(pointer).asDouble();
  }

  double seconds() {
    return launch.seconds();
  }

  double supersteps() {
    return number("/run/supersteps");
  }

  double error() {
    return workload.errorOf(number(workload.pointer()));
  }
}

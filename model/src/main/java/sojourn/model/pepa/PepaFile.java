package sojourn.model.pepa;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import sojourn.model.LoadedModel;
import sojourn.model.Model;
import sojourn.model.ModelOptions;
import sojourn.model.expression.Expr;
import sojourn.model.pepa.table.Climb;
import sojourn.model.pepa.table.PepaModel;
import sojourn.model.source.Diagnostic;
import sojourn.model.source.Source;

/** A PEPA file that was read and checked. */
public record PepaFile(PepaSystem system, Map<String, Double> constants, List<Diagnostic> warnings)
    implements LoadedModel {
  /**
   * Reads and checks a file.
   *
   * @throws sojourn.model.source.InputException with every error that shows without exploring
   */
  public static PepaFile load(Source source, ModelOptions options) {
    return DeepStack.call(() -> read(source, options));
  }

  private static PepaFile read(Source source, ModelOptions options) {
    Findings findings = new Findings();
    Statements statements = PepaReader.read(source, findings);
    ProcessCheck processes = new ProcessCheck(statements, findings);
    Scope scope = new Scope(statements, processes, options, findings);
    scope.resolveDefinitions();
    Usage.checkExpressions(statements, scope);
    Map<String, Expr> measures = scope.measures();
    Map<String, Double> constants = scope.numbers();
    findings.stopAtErrors();

    Term equation = Objects.requireNonNull(statements.system);
    Flattening flattening = new Flattening(statements, processes, scope, findings);
    Composition composition = new Composition(statements, processes, scope, flattening, findings);
    composition.compose(equation);
    findings.stopAtErrors();
    Usage.warnOfUnused(statements, equation, processes, options, findings);

    PepaSystem system =
        new PepaSystem(
            List.copyOf(flattening.definitions),
            flattening.actions.names(),
            composition.labels.names(),
            List.copyOf(composition.components),
            composition.text.pieces(),
            List.copyOf(composition.channels),
            List.copyOf(composition.symmetries),
            flattening.rateVariables.names(),
            Collections.unmodifiableMap(measures),
            scope.vocabulary(),
            options.truncate().orElse(PepaSystem.UNTRUNCATED));
    return new PepaFile(system, Collections.unmodifiableMap(constants), findings.warnings());
  }

  @Override
  public Model compile() {
    return PepaModel.of(system);
  }

  @Override
  public void requireBounded() {
    Climb.requireBounded(system);
  }
}

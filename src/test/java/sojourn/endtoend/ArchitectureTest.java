package sojourn.endtoend;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;

import com.tngtech.archunit.ArchConfiguration;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  static {
    // The rules need only the names of other classes, and reading Spark's takes many seconds.
    ArchConfiguration.get().setResolveMissingDependenciesFromClassPath(false);
  }

  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("sojourn");

  @Test
  void eachModuleUsesOnlyThoseBelowIt() {
    var modules = layeredArchitecture().consideringOnlyDependenciesInLayers();
    for (String name : "model partition explorer solver productform driver".split(" ", -1)) {
      modules = modules.layer(name).definedBy("sojourn." + name + "..");
    }
    modules
        .whereLayer("model")
        .mayNotAccessAnyLayer()
        .whereLayer("partition")
        .mayNotAccessAnyLayer()
        .whereLayer("explorer")
        .mayOnlyAccessLayers("model", "partition")
        .whereLayer("solver")
        .mayOnlyAccessLayers("model", "partition", "explorer")
        // The solver takes a chain and an engine, so its users name them too.
        .whereLayer("productform")
        .mayOnlyAccessLayers("model", "solver", "explorer", "partition")
        .whereLayer("driver")
        .mayNotBeAccessedByAnyLayer()
        .check(PRODUCT);
  }

  @Test
  void onlyTheEngineAndFileAccessKnowSparkOrHadoop() {
    noClasses()
        .that()
        .resideOutsideOfPackages("sojourn.partition.spark..", "sojourn.partition.files..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "org.apache.spark..", "org.apache.hadoop..", "com.esotericsoftware..", "scala..")
        .check(PRODUCT);
  }

  @Test
  void algorithmsKnowNoLanguageAndNoEngine() {
    noClasses()
        .that()
        .resideInAnyPackage("sojourn.explorer..", "sojourn.solver..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "sojourn.model.pepa..",
            "sojourn.model.network..",
            "sojourn.model.petri..",
            "sojourn.partition.spark..")
        .check(PRODUCT);
  }
}

package dev.segswarm.acceptance.project;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import com.tngtech.archunit.core.domain.JavaFieldAccess;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.domain.JavaType;
import com.tngtech.archunit.core.domain.properties.HasModifiers;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.segswarm.core.internal.Engine;
import java.io.IOException;
import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The modules' boundaries, and what their public API may show. */
class ArchitectureTest {
  private static final String ROOT = "dev.segswarm.";

  /** Each module's package, and those of the modules that it may use. */
  private static final Map<String, String> MAY_USE =
      Map.ofEntries(
          Map.entry("common", ""),
          Map.entry("storage", ""),
          Map.entry("trackerclient", "common"),
          Map.entry("transport", "common"),
          Map.entry("manifest", "common"),
          Map.entry("trackerserver", "common"),
          Map.entry("core", "storage trackerclient transport common"),
          Map.entry("player", "manifest core storage trackerclient transport common"),
          Map.entry("web", "player core storage trackerclient transport common"),
          Map.entry("gateway", "player manifest core storage trackerclient transport common"),
          Map.entry(
              "demo", "trackerserver player manifest core storage trackerclient transport common"),
          Map.entry(
              "cli",
              "gateway demo trackerserver player manifest core storage trackerclient transport common"));

  /**
   * The internal packages that other modules may use, each with those modules. Tests and benchmarks
   * may use any.
   */
  private static final Map<String, String> SHARED_INTERNALS =
      Map.ofEntries(
          Map.entry(
              "common.internal",
              "trackerclient transport manifest trackerserver core player web gateway demo cli"),
          Map.entry("storage.internal", "player cli"),
          Map.entry("trackerclient.internal", "core web gateway cli"),
          Map.entry("transport.internal.link", "core web gateway cli"),
          Map.entry("transport.internal.wire", "core player"),
          Map.entry("core.internal", "player web gateway demo cli"),
          Map.entry("core.internal.sim", "demo"),
          Map.entry("core.internal.swarm", "web"),
          Map.entry("manifest.internal", "player cli"),
          Map.entry("manifest.internal.model", "player gateway cli"),
          Map.entry("player.internal", "web gateway cli"),
          Map.entry("gateway.internal.dashboard", "cli"));

  /** Core's internal packages, except for the platforms that the engine runs on. */
  private static final String ENGINE = "dev\\.segswarm\\.core\\.internal(?!\\.(sim|jvm|http)).*";

  /** About as many classes as a reader can keep in mind at once. */
  private static final int LARGEST_KNOT = 12;

  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .withImportOption(
              location ->
                  !location.contains("/test/dev/")
                      && !location.contains("/dev/segswarm/acceptance/")
                      && !location.contains("/dev/segswarm/fixtures/")
                      && !location.contains("/dev/segswarm/benchmarks/"))
          .importPackages("dev.segswarm");

  @Test
  void modulesUseOnlyThoseBelowThem() {
    classes()
        .should()
        .resideInAnyPackage(packages(String.join(" ", MAY_USE.keySet())))
        .check(PRODUCT);
    MAY_USE.forEach(
        (module, allowed) -> {
          Set<String> others = new HashSet<>(MAY_USE.keySet());
          others.removeAll(List.of((module + " " + allowed).split(" ")));
          noClasses()
              .that()
              .resideInAnyPackage(packages(module))
              .should()
              .dependOnClassesThat()
              .resideInAnyPackage(packages(String.join(" ", others)))
              .check(PRODUCT);
        });
  }

  @Test
  void onlyTheNamedInternalPackagesAreUsedFromOtherModules() {
    assertThat(SHARED_INTERNALS).hasSizeLessThanOrEqualTo(12);
    assertThat(PRODUCT.stream().flatMap(ArchitectureTest::trespasses).distinct()).isEmpty();
  }

  @Test
  void librariesExportTheirApiToAllAndOnlyTheNamedInternalPackagesToOtherModules()
      throws IOException {
    Map<String, Set<String>> expected = new HashMap<>();
    SHARED_INTERNALS.forEach((name, users) -> expected.put(name, Set.of(users.split(" "))));
    PRODUCT.stream()
        .filter(type -> isApi(type) && !type.getPackageName().startsWith(ROOT + "cli"))
        .forEach(type -> expected.put(type.getPackageName().replace(ROOT, ""), Set.of()));

    assertThat(ModuleInfos.exports()).containsExactlyInAnyOrderEntriesOf(expected);
  }

  @Test
  void packagesFormNoCycle() {
    assertThat(Cycles.ofPackages(PRODUCT)).isEmpty();
  }

  @Test
  void classesFormNoLargeKnot() {
    assertThat(Cycles.ofClasses(PRODUCT)).filteredOn(knot -> knot.size() > LARGEST_KNOT).isEmpty();
  }

  @Test
  void cyclesAreFound() {
    JavaClasses tangled =
        new ClassFileImporter().importClasses(Object.class, Class.class, Method.class);

    assertThat(Cycles.ofPackages(tangled))
        .containsExactly(Set.of("java.lang", "java.lang.reflect"));
    assertThat(Cycles.ofClasses(tangled))
        .containsExactly(Set.of("java.lang.Object", "java.lang.Class", "java.lang.reflect.Method"));
  }

  @Test
  void inTheEngineOnlyItsOwnClassWritesAField() {
    List<JavaFieldAccess> writes =
        PRODUCT.stream()
            .filter(type -> type.getPackageName().matches(ENGINE))
            .flatMap(type -> type.getFieldAccessesFromSelf().stream())
            .filter(access -> access.getAccessType() == JavaFieldAccess.AccessType.SET)
            .toList();

    assertThat(writes).isNotEmpty();
    assertThat(writes)
        .filteredOn(
            write ->
                !Cycles.outermostName(write.getOriginOwner())
                    .equals(Cycles.outermostName(write.getTargetOwner())))
        .extracting(JavaFieldAccess::getDescription)
        .isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "io.netty, gateway trackerserver",
    "io.lettuce, trackerserver",
    "io.micrometer, gateway cli",
    "dev.onvoid.webrtc, transport",
    "org.java_websocket, trackerclient",
    "com.github.benmanes.caffeine, storage",
    "ch.qos.logback, cli",
    "picocli, cli"
  })
  void eachLibraryStaysInItsModules(String library, String modules) {
    noClasses()
        .that()
        .resideOutsideOfPackages(packages(modules))
        .should()
        .dependOnClassesThat()
        .resideInAPackage(library + "..")
        .check(PRODUCT);
  }

  @Test
  void manifestsAreReadWithTheJdkAloneAndWithoutIo() {
    classes()
        .that()
        .resideInAnyPackage(packages("manifest"))
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            "dev.segswarm..", "java..", "javax.xml..", "org.xml..", "org.jspecify..")
        .check(PRODUCT);
    noClasses()
        .that()
        .resideInAnyPackage(packages("manifest"))
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "java\\.(nio\\.(file|channels)\\..*|net\\.(http\\..*|URL|.*Socket|.*Connection)|io\\.(RandomAccess)?File.*)")
        .check(PRODUCT);
  }

  @Test
  void thePublicApiShowsNoInternalType() {
    List<JavaClass> api = PRODUCT.stream().filter(ArchitectureTest::isApi).toList();

    assertThat(api).extracting(JavaClass::getSimpleName).contains("HybridLoader", "Gateway");
    assertThat(api.stream().flatMap(ArchitectureTest::leaks)).isEmpty();
  }

  @Test
  void aLeakIsFoundEvenInATypeArgument() {
    assertThat(leaks(new ClassFileImporter().importClass(Leaky.class)))
        .singleElement()
        .asString()
        .contains("Leaky.accesses()", "Engine");
  }

  interface Leaky {
    List<? extends Engine> accesses();
  }

  private static Stream<String> trespasses(JavaClass type) {
    String user = moduleOf(type);
    return type.getDirectDependenciesFromSelf().stream()
        .map(dependency -> dependency.getTargetClass().getBaseComponentType())
        .filter(
            used ->
                used.getName().startsWith(ROOT) && isInternal(used) && !moduleOf(used).equals(user))
        .filter(
            used ->
                !List.of(
                        SHARED_INTERNALS
                            .getOrDefault(used.getPackageName().substring(ROOT.length()), "")
                            .split(" "))
                    .contains(user))
        .map(used -> type.getName() + " uses " + used.getName());
  }

  private static String moduleOf(JavaClass type) {
    return type.getPackageName().substring(ROOT.length()).split("\\.")[0];
  }

  private static Stream<String> leaks(JavaClass type) {
    Stream<JavaType> heading =
        Stream.of(
                type.getSuperclass().stream(),
                type.getInterfaces().stream(),
                type.getTypeParameters().stream())
            .flatMap(types -> types);
    return Stream.concat(
        hidden(type.getName(), heading.flatMap(each -> each.getAllInvolvedRawTypes().stream())),
        type.getMembers().stream()
            .filter(ArchitectureTest::isVisible)
            .flatMap(member -> hidden(member.getFullName(), signature(member))));
  }

  private static Stream<JavaClass> signature(JavaMember member) {
    Stream<JavaClass> thrown =
        member instanceof JavaCodeUnit code ? code.getExceptionTypes().stream() : Stream.empty();
    return Stream.concat(member.getAllInvolvedRawTypes().stream(), thrown);
  }

  private static Stream<String> hidden(String place, Stream<JavaClass> types) {
    return types
        .filter(ArchitectureTest::isInternal)
        .map(type -> place + " shows " + type.getName());
  }

  private static boolean isApi(JavaClass type) {
    return isVisible(type)
        && !isInternal(type)
        && type.getEnclosingClass().map(ArchitectureTest::isApi).orElse(true);
  }

  private static boolean isInternal(JavaClass type) {
    return type.getPackageName().matches(".*\\.internal(\\..*)?");
  }

  private static boolean isVisible(HasModifiers element) {
    return element.getModifiers().contains(JavaModifier.PUBLIC)
        || element.getModifiers().contains(JavaModifier.PROTECTED);
  }

  private static String[] packages(String modules) {
    return Stream.of(modules.split(" "))
        .filter(name -> !name.isEmpty())
        .map(name -> "dev.segswarm." + name + "..")
        .toArray(String[]::new);
  }
}

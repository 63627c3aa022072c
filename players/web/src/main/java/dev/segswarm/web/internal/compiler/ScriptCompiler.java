package dev.segswarm.web.internal.compiler;

import dev.segswarm.web.internal.page.PageNode;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.stream.Stream;
import org.teavm.backend.javascript.JSModuleType;
import org.teavm.backend.javascript.JavaScriptTarget;
import org.teavm.backend.javascript.codegen.MinifyingAliasProvider;
import org.teavm.callgraph.CallGraphNode;
import org.teavm.callgraph.CallSite;
import org.teavm.diagnostics.DefaultProblemTextConsumer;
import org.teavm.diagnostics.Problem;
import org.teavm.model.MethodReference;
import org.teavm.model.PreOptimizingClassHolderSource;
import org.teavm.model.ReferenceCache;
import org.teavm.model.transformation.AssertionRemoval;
import org.teavm.parsing.ClasspathClassHolderSource;
import org.teavm.vm.TeaVM;
import org.teavm.vm.TeaVMBuilder;
import org.teavm.vm.TeaVMOptimizationLevel;

/**
 * Compiles what an entry class reaches into an ES module. The class path is this JVM's, and must
 * have this module's classes before TeaVM's, since some replace those of its class library.
 */
public final class ScriptCompiler {
  /** Keeps the names of classes and methods in the script, for debugging. */
  private static final boolean READABLE = Boolean.getBoolean("segswarm.readable");

  private ScriptCompiler() {}

  /** Writes each edition of the engine into the given folder, as {@code hls.js} and so on. */
  public static void main(String[] arguments) {
    List<String> problems =
        Stream.of(EngineEdition.values())
            .parallel()
            .flatMap(
                edition -> {
                  Path script =
                      Path.of(arguments[0], edition.name().toLowerCase(Locale.ROOT) + ".js");
                  return compile(PageNode.class, edition.omittedMethods(), script).stream();
                })
            .distinct()
            .toList();
    problems.forEach(System.err::println);
    System.exit(problems.isEmpty() ? 0 : 1);
  }

  /** Gives the reasons why the script must not be used, each with the calls that lead to it. */
  static List<String> compile(Class<?> entry, Set<String> omittedMethods, Path script) {
    JavaScriptTarget target = new PageTarget();
    target.setModuleType(JSModuleType.ES2015);
    target.setObfuscated(!READABLE);
    // Only strict mode checks bounds, and peers' messages are parsed here.
    target.setStrict(true);
    TeaVMBuilder builder = new TeaVMBuilder(target).setObfuscated(!READABLE).setStrict(true);
    ReferenceCache references = new ReferenceCache();
    builder.setReferenceCache(references);
    builder.setClassSource(
        new PreOptimizingClassHolderSource(
            new ClasspathClassHolderSource(
                builder.getResourceProvider(), references, builder.getClassLoader())));
    MinifyingAliasProvider.useHierarchyOf(builder.getClassSource());
    TeaVM compiler = builder.build();
    compiler.setOptimizationLevel(TeaVMOptimizationLevel.ADVANCED);
    compiler.installPlugins();
    compiler.add(new AssertionRemoval());
    compiler.add(new Patcher());
    compiler.add(new LogCalls());
    compiler.add(new RecordTexts());
    compiler.add(new Omissions(omittedMethods));
    compiler.setEntryPoint(entry.getName());
    File folder = script.toAbsolutePath().toFile().getParentFile();
    folder.mkdirs();
    compiler.build(folder, script.toFile().getName());

    Set<String> problems = new LinkedHashSet<>();
    for (Problem problem : compiler.getProblemProvider().getSevereProblems()) {
      DefaultProblemTextConsumer text = new DefaultProblemTextConsumer();
      problem.render(text);
      MethodReference place =
          problem.getLocation() == null ? null : problem.getLocation().getMethod();
      problems.add(text.getText() + (place == null ? "" : callers(compiler, place)));
    }
    Map<String, String> shortest = new HashMap<>();
    for (MethodReference method : compiler.getDependencyInfo().getReachableMethods()) {
      String objection = Portability.objectionTo(method.getClassName(), method.getName());
      if (objection != null) {
        shortest.merge(
            objection,
            callers(compiler, method),
            BinaryOperator.minBy(Comparator.comparing(chain -> chain.lines().count())));
      }
    }
    shortest.forEach((objection, chain) -> problems.add(objection + chain));
    return List.copyOf(problems);
  }

  /** The shortest chain of calls from segswarm's own code to a method. */
  private static String callers(TeaVM compiler, MethodReference method) {
    Map<MethodReference, String> chains = new HashMap<>(Map.of(method, "\n    at " + method));
    Deque<MethodReference> next = new ArrayDeque<>(List.of(method));
    while (!next.isEmpty()) {
      MethodReference callee = next.remove();
      String chain = Objects.requireNonNull(chains.get(callee));
      if (callee.getClassName().startsWith("dev.segswarm.")) {
        return chain;
      }
      for (MethodReference caller : callersOf(compiler, callee)) {
        if (chains.putIfAbsent(caller, chain + "\n    at " + caller) == null) {
          next.add(caller);
        }
      }
    }
    return chains.values().stream().max(Comparator.comparing(String::length)).orElseThrow();
  }

  private static List<MethodReference> callersOf(TeaVM compiler, MethodReference method) {
    CallGraphNode node = compiler.getDependencyInfo().getCallGraph().getNode(method);
    List<MethodReference> callers = new ArrayList<>();
    for (CallSite site : node == null ? List.<CallSite>of() : node.getCallerCallSites()) {
      site.getCallers().forEach(caller -> callers.add(caller.getMethod()));
    }
    return callers;
  }
}

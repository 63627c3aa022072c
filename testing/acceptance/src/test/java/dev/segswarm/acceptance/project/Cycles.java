package dev.segswarm.acceptance.project;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiPredicate;
import java.util.function.Function;

/** Finds the groups of packages, or of classes, in which each member leads to all the others. */
final class Cycles {
  private Cycles() {}

  /** An API package may call its own internals, which in turn use its types. */
  static Set<Set<String>> ofPackages(JavaClasses classes) {
    return groups(
        classes, JavaClass::getPackageName, (from, to) -> to.startsWith(from + ".internal"));
  }

  /** A nested class counts as part of the class around it. */
  static Set<Set<String>> ofClasses(JavaClasses classes) {
    return groups(classes, Cycles::outermostName, (from, to) -> false);
  }

  static String outermostName(JavaClass type) {
    return type.getBaseComponentType().getName().replaceFirst("\\$.*", "");
  }

  private static Set<Set<String>> groups(
      JavaClasses classes,
      Function<JavaClass, String> naming,
      BiPredicate<String, String> excused) {
    Map<String, Set<String>> uses = new HashMap<>();
    Map<String, Set<String>> usedBy = new HashMap<>();
    for (JavaClass type : classes) {
      for (Dependency dependency : type.getDirectDependenciesFromSelf()) {
        String from = naming.apply(type);
        String to = naming.apply(dependency.getTargetClass());
        if (!excused.test(from, to)) {
          uses.computeIfAbsent(from, name -> new HashSet<>()).add(to);
          usedBy.computeIfAbsent(to, name -> new HashSet<>()).add(from);
        }
      }
    }
    Set<Set<String>> groups = new HashSet<>();
    for (String name : uses.keySet()) {
      Set<String> group = reachable(name, uses);
      group.retainAll(reachable(name, usedBy));
      if (group.size() > 1) {
        groups.add(new TreeSet<>(group));
      }
    }
    return groups;
  }

  private static Set<String> reachable(String start, Map<String, Set<String>> edges) {
    Set<String> seen = new HashSet<>(Set.of(start));
    Deque<String> open = new ArrayDeque<>(seen);
    while (!open.isEmpty()) {
      edges.getOrDefault(open.pop(), Set.of()).stream().filter(seen::add).forEach(open::push);
    }
    return seen;
  }
}

package org.teavm.backend.javascript.codegen;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.teavm.backend.javascript.rendering.RenderingUtil;
import org.teavm.model.ClassReader;
import org.teavm.model.ClassReaderSource;
import org.teavm.model.FieldReference;
import org.teavm.model.MethodDescriptor;
import org.teavm.model.MethodReference;

/**
 * Short names for a script. TeaVM's own class gives each of thousands of fields another name, which
 * gzip cannot compress. Here every class begins again at the first.
 */
public final class MinifyingAliasProvider implements AliasProvider {
  private static final String CAPITALS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
  private static final String SMALL = "abcdefghijklmnopqrstuvwxyz";

  private static final ThreadLocal<ClassReaderSource> CLASSES = new ThreadLocal<>();

  private final Set<String> reserved = new HashSet<>(RenderingUtil.KEYWORDS);
  private final Map<String, Integer> fieldCounts = new HashMap<>();
  private int methods;
  private int globals;

  /** TeaVM makes the instance. Its limit of top-level names is far above what a page loads. */
  public MinifyingAliasProvider(int maxTopLevelNames) {}

  /** Must come before a script is written, since TeaVM gives this class no way to ask. */
  public static void useHierarchyOf(ClassReaderSource source) {
    CLASSES.set(source);
  }

  /** Fields begin with a capital. Their class's depth sets them apart from inherited ones. */
  @Override
  public String getFieldAlias(FieldReference field) {
    int index = fieldCounts.merge(field.getClassName(), 1, Integer::sum) - 1;
    int depth = ancestorsWithFields(field.getClassName());
    String name =
        CAPITALS.charAt(index % CAPITALS.length()) + "_".repeat(index / CAPITALS.length());
    return field.getClassName().equals("java.lang.Object")
        ? "$" + name
        : depth == 0 ? name : name + depth;
  }

  @Override
  public String getMethodAlias(MethodDescriptor method) {
    String name = RenderingUtil.indexToId(methods++, SMALL);
    return RenderingUtil.KEYWORDS.contains(name) ? getMethodAlias(method) : name;
  }

  @Override
  public ScopedName getStaticFieldAlias(FieldReference field) {
    return global();
  }

  @Override
  public ScopedName getStaticMethodAlias(MethodReference method) {
    return global();
  }

  @Override
  public ScopedName getClassAlias(String className) {
    return global();
  }

  @Override
  public ScopedName getFunctionAlias(String name) {
    return global();
  }

  @Override
  public ScopedName getClassInitAlias(String className) {
    return global();
  }

  @Override
  public String getAdditionalScopeName() {
    return global().name;
  }

  @Override
  public void reserveName(String name) {
    reserved.add(name);
  }

  private ScopedName global() {
    String name = RenderingUtil.indexToId(globals++, CAPITALS);
    return reserved.contains(name) ? global() : new ScopedName(name, false);
  }

  /** Leaves out {@code Object}. A class that is not known is a lambda, which extends only that. */
  private static int ancestorsWithFields(String className) {
    ClassReaderSource classes = Objects.requireNonNull(CLASSES.get());
    ClassReader type = classes.get(className);
    String parentName = type == null ? null : type.getParent();
    ClassReader parent = parentName == null ? null : classes.get(parentName);
    if (parent == null || parent.getParent() == null) {
      return 0;
    }
    return ancestorsWithFields(parent.getName()) + (parent.getFields().isEmpty() ? 0 : 1);
  }
}

package dev.segswarm.web.internal.compiler;

import dev.segswarm.web.internal.jdk.LangPatches;
import dev.segswarm.web.internal.jdk.Patch;
import dev.segswarm.web.internal.jdk.TextPatches;
import dev.segswarm.web.internal.jdk.TimePatches;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.teavm.model.AccessLevel;
import org.teavm.model.ClassHolder;
import org.teavm.model.ClassHolderTransformer;
import org.teavm.model.ClassHolderTransformerContext;
import org.teavm.model.ElementModifier;
import org.teavm.model.MethodDescriptor;
import org.teavm.model.MethodHolder;
import org.teavm.model.MethodReference;
import org.teavm.model.ValueType;
import org.teavm.model.emit.ProgramEmitter;
import org.teavm.model.emit.ValueEmitter;

/** Gives classes the methods that are marked as a {@link Patch} for them. */
final class Patcher implements ClassHolderTransformer {
  private final Map<String, List<Method>> patches = new HashMap<>();

  Patcher() {
    for (Class<?> holder : List.of(LangPatches.class, TextPatches.class, TimePatches.class)) {
      for (Method method : holder.getMethods()) {
        Patch patch = method.getAnnotation(Patch.class);
        if (patch != null) {
          String target =
              patch.staticIn().isEmpty()
                  ? method.getParameterTypes()[0].getName()
                  : patch.staticIn();
          patches.computeIfAbsent(target, name -> new ArrayList<>()).add(method);
        }
      }
    }
    // Reflection promises no order, and the same sources should give the same script.
    patches.values().forEach(list -> list.sort(Comparator.comparing(Method::toString)));
  }

  @Override
  public void transformClass(ClassHolder type, ClassHolderTransformerContext context) {
    for (Method patch : patches.getOrDefault(type.getName(), List.of())) {
      boolean isStatic = !patch.getAnnotation(Patch.class).staticIn().isEmpty();
      ValueType[] signature =
          Stream.concat(Stream.of(patch.getParameterTypes()), Stream.of(patch.getReturnType()))
              .map(ValueType::parse)
              .toArray(ValueType[]::new);
      ValueType[] own = Arrays.copyOfRange(signature, isStatic ? 0 : 1, signature.length);
      MethodHolder method = replace(type, new MethodDescriptor(patch.getName(), own), isStatic);

      ProgramEmitter code = ProgramEmitter.create(method, context.getHierarchy());
      ValueEmitter[] arguments = new ValueEmitter[signature.length - 1];
      // Variable 0 is the receiver, also in a static method.
      Arrays.setAll(arguments, i -> code.var(isStatic ? i + 1 : i, signature[i]));
      String holder = patch.getDeclaringClass().getName();
      ValueEmitter result =
          code.invoke(new MethodReference(holder, patch.getName(), signature), arguments);
      if (patch.getReturnType() == void.class) {
        code.exit();
      } else {
        result.returnValue();
      }
    }
  }

  private static MethodHolder replace(ClassHolder type, MethodDescriptor name, boolean isStatic) {
    MethodHolder old = type.getMethod(name);
    if (old != null) {
      type.removeMethod(old);
    }
    MethodHolder method = new MethodHolder(name);
    method.setLevel(AccessLevel.PUBLIC);
    if (isStatic) {
      method.getModifiers().add(ElementModifier.STATIC);
    }
    type.addMethod(method);
    return method;
  }
}

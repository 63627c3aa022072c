package dev.segswarm.web.internal.compiler;

import java.util.Set;
import org.teavm.model.ClassHolder;
import org.teavm.model.ClassHolderTransformer;
import org.teavm.model.ClassHolderTransformerContext;
import org.teavm.model.MethodHolder;
import org.teavm.model.ValueType;
import org.teavm.model.emit.ProgramEmitter;

/**
 * Empties the methods that an {@link EngineEdition} leaves out. They then give "", false or null,
 * so that a manifest of another format is refused as unknown. One that has no such result throws.
 */
final class Omissions implements ClassHolderTransformer {
  private final Set<String> methods;

  Omissions(Set<String> methods) {
    this.methods = methods;
  }

  @Override
  public void transformClass(ClassHolder type, ClassHolderTransformerContext context) {
    boolean all = methods.contains(type.getName() + "#*");
    for (MethodHolder method : type.getMethods()) {
      if (all
          ? !method.getName().equals("<clinit>")
          : methods.contains(type.getName() + "#" + method.getName())) {
        ProgramEmitter code = ProgramEmitter.create(method, context.getHierarchy());
        if (method.getResultType().isObject(String.class)) {
          code.constant("").returnValue();
        } else if (method.getResultType().equals(ValueType.BOOLEAN)) {
          code.constant(0).returnValue();
        } else if (method.getResultType() instanceof ValueType.Object) {
          code.constantNull(method.getResultType()).returnValue();
        } else {
          code.construct(
                  UnsupportedOperationException.class, code.constant("left out of this script"))
              .raise();
        }
      }
    }
  }
}

package dev.segswarm.web.internal.compiler;

import org.teavm.model.ClassHolder;
import org.teavm.model.ClassHolderTransformer;
import org.teavm.model.ClassHolderTransformerContext;
import org.teavm.model.ElementModifier;
import org.teavm.model.MethodDescriptor;
import org.teavm.model.MethodHolder;
import org.teavm.model.emit.ProgramEmitter;

/**
 * Shortens the {@code toString} that javac gives a record, which is final. Nothing in a page shows
 * it, but TeaVM keeps the method of every object, with the names of all fields.
 */
final class RecordTexts implements ClassHolderTransformer {
  @Override
  public void transformClass(ClassHolder type, ClassHolderTransformerContext context) {
    MethodHolder method = type.getMethod(new MethodDescriptor("toString", String.class));
    if (Record.class.getName().equals(type.getParent())
        && method != null
        && method.hasModifier(ElementModifier.FINAL)) {
      ProgramEmitter.create(method, context.getHierarchy()).constant("a record").returnValue();
    }
  }
}
